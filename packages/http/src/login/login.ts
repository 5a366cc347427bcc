import { amend, type Credentials, encodeName, type UrlError } from "@urlop/core";
import { type Challenge, parseChallenges } from "./challenge.ts";
import { bestDigest, digestAnswer } from "./digest.ts";

/** `basic` sends the password unasked, `any` waits for a challenge, and `digest` never sends it. */
export type LoginWay = "basic" | "digest" | "any";

const BASIC: Challenge = { scheme: "basic", parameters: new Map() };

/** One connection's login. Each has a nonce of its own, since a server may insist that the counts come in order. */
export class Login {
  challenge: Challenge | undefined;
  readonly #user: string | undefined;
  readonly #password: string;
  readonly #way: LoginWay;
  #count = 0;

  constructor({ user, password }: Credentials, way: LoginWay) {
    const bytesOf = (text: string): string => encodeName(text).toString("latin1");
    this.#user = user === undefined && password === undefined ? undefined : bytesOf(user ?? "");
    this.#password = bytesOf(password ?? "");
    this.#way = way;
    if (way === "basic" && this.#user !== undefined) this.challenge = BASIC;
  }

  /** Whether the next request may be turned away for want of a fresh challenge. */
  get mayBeChallenged(): boolean {
    return this.#user !== undefined && this.challenge?.scheme !== "basic";
  }

  authorization(method: string, target: string): string | undefined {
    const [challenge, user, password] = [this.challenge, this.#user, this.#password];
    if (!challenge || user === undefined) return undefined;
    if (challenge.scheme === "basic") return `Basic ${btoa(`${user}:${password}`)}`;
    return digestAnswer(challenge, { user, password, method, target, count: ++this.#count });
  }

  /** Takes in a 401, and says whether another try could do better. `isFresh`: it answers the try after such a one. */
  learn(header: string | undefined, isFresh: boolean): boolean {
    const offered = header === undefined ? [BASIC] : parseChallenges(header);
    const mayBeBasic = this.#way !== "digest" && this.challenge?.scheme !== "digest";
    const next =
      bestDigest(offered) ?? (mayBeBasic && offered.some(({ scheme }) => scheme === "basic") ? BASIC : undefined);
    if (!next || this.#user === undefined || (next === BASIC && this.challenge?.scheme === "basic")) return false;
    this.challenge = next;
    this.#count = 0;
    // Not every server says "stale" of a nonce that it has forgotten, so only a fresh one's failure blames the password.
    return !isFresh || /^true$/i.test(next.parameters.get("stale") ?? "");
  }

  /** Adds what to do about a 401 that stands. */
  explain(error: UrlError, header = ""): UrlError {
    const schemes = parseChallenges(header).map(({ scheme }) => scheme);
    if (this.challenge) return amend(error, { message: "the user or the password was refused" });
    const message =
      schemes.length === 0 ||
      (schemes.some((name) => name === "basic" || name === "digest") && this.#user === undefined)
        ? "the server wants a login; put a user in the URL"
        : schemes.includes("bearer")
          ? "the server wants a token; give it as the setting http.bearerToken"
          : `the server offers no login that can be used here, only ${schemes.slice(0, 5).join(", ")}`;
    return amend(error, { message });
  }
}
