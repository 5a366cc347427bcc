import { isIP } from "node:net";
import type { CookieJar } from "tough-cookie";
import type { HttpResponse } from "urlop/net";
import type { Address } from "./address.ts";

/** The limits that RFC 6265 has every client meet. Cookies past them are dropped. */
const MAX_COOKIES = 50;
const MAX_COOKIE_BYTES = 4096;
/** Repeated headers come joined with commas. A comma that is not followed by `name=` is inside a date. */
const NEXT_COOKIE = /, (?=[^\s;,=]+ ?=)/;

/** The cookies of one chain of redirects. */
export class Cookies {
  #jar: CookieJar | undefined;
  readonly #names = new Set<string>();

  /** Keeps the cookies that a response may set. */
  async take({ origin, path }: Address, { headers }: HttpResponse): Promise<void> {
    const lines = headers.get("set-cookie")?.split(NEXT_COOKIE);
    if (!lines) return;
    const { Cookie, CookieJar } = await import("tough-cookie");
    this.#jar ??= new CookieJar(undefined, { allowSecureOnLocal: false });
    const { hostname } = new URL(origin);
    for (const line of lines) {
      const cookie = line.length <= MAX_COOKIE_BYTES ? Cookie.parse(line) : undefined;
      if (!cookie) continue;
      const name = `${cookie.domain ?? hostname};${cookie.path};${cookie.key}`;
      if (!this.#names.has(name) && this.#names.size === MAX_COOKIES) continue;
      this.#names.add(name);
      // The jar takes an address or a bare name for a public suffix, though a host may always name itself.
      if (cookie.domain === hostname && (isIP(hostname) || !hostname.includes("."))) cookie.domain = null;
      await this.#jar.setCookie(cookie, origin + path, { ignoreError: true }).catch(() => {});
    }
  }

  /** The `Cookie` header for an address. `own` is the user's, whose cookies give way to newer ones of the same name. */
  async header({ origin, path }: Address, own: string | undefined): Promise<string | undefined> {
    const cookies = (await this.#jar?.getCookies(origin + path)) ?? [];
    if (cookies.length === 0) return own;
    const kept = own?.split(/; */).filter((pair) => !cookies.some(({ key }) => pair.startsWith(`${key}=`))) ?? [];
    return [...kept, ...cookies.map((cookie) => cookie.cookieString())].join("; ");
  }
}
