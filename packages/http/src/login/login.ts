import { amendError, type Credentials, encodeName, type UrlError } from "urlop/plugin";
import { type Challenge, parseChallenges } from "./challenge.ts";
import { bestDigest, digestAuthorization } from "./digest.ts";

/**
 * The values of `http.auth`: `basic` sends the password preemptively, `any` waits for a challenge, and `digest` never
 * sends it.
 */
export type AuthMode = "basic" | "digest" | "any";

const BASIC: Challenge = { scheme: "basic", parameters: new Map() };

/**
 * One connection's authentication state. Each has its own nonce, because a server may require nonce counts to arrive in
 * order.
 */
export class Login {
  challenge: Challenge | undefined;
  readonly #user: string | undefined;
  readonly #password: string;
  readonly #mode: AuthMode;
  #count = 0;

  constructor({ user, password }: Credentials, mode: AuthMode) {
    const bytesOf = (text: string): string => encodeName(text).toString("latin1");
    this.#user = user === undefined && password === undefined ? undefined : bytesOf(user ?? "");
    this.#password = bytesOf(password ?? "");
    this.#mode = mode;
    if (mode === "basic" && this.#user !== undefined) this.challenge = BASIC;
  }

  /** Whether the next request may get a 401 only because it lacks a current challenge. */
  get mayBeChallenged(): boolean {
    return this.#user !== undefined && this.challenge?.scheme !== "basic";
  }

  authorization(method: string, target: string): string | undefined {
    const [challenge, user, password] = [this.challenge, this.#user, this.#password];
    if (!challenge || user === undefined) return undefined;
    if (challenge.scheme === "basic") return `Basic ${btoa(`${user}:${password}`)}`;
    return digestAuthorization(challenge, { user, password, method, target, count: ++this.#count });
  }

  /**
   * Adopts the challenge of a 401, and returns whether a retry could succeed. `isFresh` means that the refused request
   * already used a challenge that had just been received.
   */
  adoptChallenge(header: string | undefined, isFresh: boolean): boolean {
    const offered = header === undefined ? [BASIC] : parseChallenges(header);
    const mayBeBasic = this.#mode !== "digest" && this.challenge?.scheme !== "digest";
    const next =
      bestDigest(offered) ?? (mayBeBasic && offered.some(({ scheme }) => scheme === "basic") ? BASIC : undefined);
    if (!next || this.#user === undefined || (next === BASIC && this.challenge?.scheme === "basic")) return false;
    this.challenge = next;
    this.#count = 0;
    // Not every server marks a forgotten nonce as stale, so the password is blamed only when a fresh nonce fails.
    return !isFresh || /^true$/i.test(next.parameters.get("stale") ?? "");
  }

  /** Adds advice to the error for a final 401. */
  explain(error: UrlError, header = ""): UrlError {
    const schemes = parseChallenges(header).map(({ scheme }) => scheme);
    if (this.challenge) return amendError(error, { message: "the user or the password was refused" });
    const message =
      schemes.length === 0 ||
      (schemes.some((name) => name === "basic" || name === "digest") && this.#user === undefined)
        ? "the server wants a login; put a user in the URL"
        : schemes.includes("bearer")
          ? "the server wants a token; give it as the setting http.bearerToken"
          : `the server offers no login that can be used here, only ${schemes.slice(0, 5).join(", ")}`;
    return amendError(error, { message });
  }
}
