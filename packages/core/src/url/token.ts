import type { Credentials } from "../protocol/index.ts";
import type { Origin } from "./location.ts";

const TAKES_TOKENS = /^(http|dav)s?$/;
/** What GitHub, Freshdesk and Toggl want as the password beside a token. */
const PLACEHOLDER = /^(x|x-oauth-basic|api_token)?$/i;

const isPlaceholder = (password = ""): boolean => PLACEHOLDER.test(password);

/** Whether a URL's user may be a token. On the web nothing but a real password beside it shows that it is a name. */
export function mayBeToken(scheme: string, { user, password }: Credentials): boolean {
  return user !== undefined && TAKES_TOKENS.test(scheme) && isPlaceholder(password);
}

/** The half of a login to mask in what a server or a plugin says. A password may have been found outside the URL. */
export function secretOf({ hidesUser }: Origin, { user, password }: Credentials): string | undefined {
  return hidesUser && isPlaceholder(password) ? user : password;
}
