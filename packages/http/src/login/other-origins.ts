import { amendError, type Credentials, settingError, UrlError } from "urlop/plugin";
import { type Address, displayUrl } from "../address.ts";
import type { HttpContext } from "../manifest.ts";
import { type AuthMode, Login } from "./login.ts";

/** How long a refused login is not sent again. A dozen tries in a row could lock its account. */
const REFUSAL_KEPT_MS = 60_000;

/** By the very object that the setting gave, and then by origin, when it was refused. */
const refusals = new WeakMap<Credentials, Map<string, number>>();

/**
 * The logins for the other origins that one chain of redirects leads to. They come only from the setting
 * `http.redirectLogin`, since a registry's credentials may be written to give one password for any URL.
 */
export class OtherOrigins {
  readonly #find: unknown;
  readonly #mode: AuthMode;
  readonly #start: Address;
  readonly #known = new Map<string, { login: Login; credentials: Credentials }>();

  constructor({ settings }: HttpContext, mode: AuthMode, start: Address) {
    this.#find = settings["http.redirectLogin"];
    this.#mode = mode;
    this.#start = start;
  }

  async loginAt({ origin }: Address): Promise<Login> {
    const known = this.#known.get(origin);
    if (known) return known.login;
    const find = this.#find ?? (() => undefined);
    if (typeof find !== "function") throw settingError("the setting http.redirectLogin must be a function");
    const credentials: Credentials = (await find(new URL(origin))) ?? {};
    if (performance.now() - (refusals.get(credentials)?.get(origin) ?? -Infinity) < REFUSAL_KEPT_MS)
      throw this.#blame(origin, new UrlError("LoginIncorrect", "has refused its login, which is not tried again yet"));
    const login = new Login(credentials, this.#mode);
    this.#known.set(origin, { login, credentials });
    return login;
  }

  /** Notes a final 401 from another origin, and gives the error for it. */
  refusedAt({ origin }: Address, error: UrlError): UrlError {
    const { login, credentials = {} } = this.#known.get(origin) ?? {};
    if (login?.challenge)
      refusals.set(credentials, (refusals.get(credentials) ?? new Map()).set(origin, performance.now()));
    const message = login?.challenge
      ? "refused the user or the password that is kept for it"
      : "wants a login of its own; give it in the command's ~/.netrc, or in code by http.redirectLogin";
    return this.#blame(origin, amendError(error, { message }));
  }

  /** The error has the other origin as its URL, so that it is not held against the login for the first. */
  #blame(origin: string, error: UrlError): UrlError {
    const message = `${displayUrl(this.#start)}: it redirects to ${origin}, which ${error.message}`;
    return amendError(error, { message, url: `${origin}/` });
  }
}
