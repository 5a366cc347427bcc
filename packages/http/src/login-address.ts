import { type Address, namesIn } from "./address.ts";
import { percentDecode } from "./percent.ts";

/** The extensions of web pages, and of the scripts that generate them. */
const PAGE_EXTENSION = /\.([sxp]?html?|php\d?|as[ph]x?|jsp[ax]?|jsf|cfm|cgi|do|action)$/i;
/** A version number, as in `v1.2` or `3.x`, is not an extension. */
const FILE_EXTENSION = /\.(?!x$)([a-z][a-z\d]{0,9}|7z|3g[p2])$/i;
const LOGIN_NAME = /^(wp-|service|user[-_]?)?(log|sign)[-_]?(in|on)$/i;
/** Matched only against the first path segment. Deeper down, these words are as likely to name a page of a manual. */
const LOGIN_SERVICE = /^(sso|saml2?|o?auth2?|authorize|authenticate|oidc|cas|idp|adfs|sessions?)$/i;
const LOGIN_HOST = /\/\/(login|logon|signin|sso|auth|accounts?|idp|adfs)\./;
/** A query parameter that says where to return after logging in. */
const RETURN_PARAMETER =
  /[?&](next|continue|rd|goto|service|dest(ination)?|came_from|back_?url|callback_?url|(return|redirect)[-_]?(to|ur[il]|path)?)=(\/|https?:)/i;
const SAML_PARAMETER = /[?&]SAMLRequest=/;

/** The last path segment, or "" for the root. */
export function nameOf({ path }: Address): string {
  return namesIn(path).at(-1) ?? "";
}

/** The extension in lower case, if the address names a file that is clearly not a web page. */
export function fileExtensionOf(address: Address): string | undefined {
  const name = nameOf(address);
  if (address.path.endsWith("/") || PAGE_EXTENSION.test(name)) return undefined;
  return FILE_EXTENSION.exec(name)?.[0].toLowerCase();
}

/** A name without its page extension, and without the `;jsessionid` that Java servers add. */
function stemOf(name: string): string {
  return name.replace(/;.*/s, "").replace(PAGE_EXTENSION, "");
}

/** Whether the last name is one such as `login` or `sign_in.php`. */
export function endsInLogin(address: Address): boolean {
  return LOGIN_NAME.test(stemOf(nameOf(address)));
}

/** Whether `reached` has a sign of a login page that `requested` does not have. */
export function leadsToLogin(requested: Address, reached: Address): boolean {
  const signsOf = ({ origin, path, query }: Address): boolean[] => {
    const stems = namesIn(path).map(stemOf);
    return [
      stems.some((stem) => LOGIN_NAME.test(stem)),
      LOGIN_SERVICE.test(stems[0] ?? ""),
      LOGIN_HOST.test(origin),
      RETURN_PARAMETER.test(percentDecode(query)) || SAML_PARAMETER.test(query),
    ];
  };
  const before = signsOf(requested);
  return !endsInLogin(requested) && signsOf(reached).some((sign, at) => sign && !before[at]);
}
