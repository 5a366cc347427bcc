// Servers lock an account after a few wrong passwords, so a login that was refused is not sent again.
import { amendError, hasCode, type UrlError } from "../error.ts";
import { type AnyRequest, invoke, wrapRequests } from "../layers/wrap.ts";
import type { NetworkProtocol } from "../protocol/index.ts";
import type { HostSpec } from "./connection.ts";
import { keyOf } from "./key.ts";

/** These have no session: the login goes with each request, and one path may refuse what another accepts. */
const WEB_SCHEME = /^(http|dav)(s?):$/;
/** The settings that may decide whether a login succeeds, going by their names, so that a plugin's count too. */
const LOGIN_SETTING = /key|identity|agent|pass(word|phrase)|token|secret|account|cert|auth|profile|config|proxy$/i;

/** What identifies a login: its server and all that it presents. A web request that presents nothing has none. */
function loginKey({ accountUrl, credentials: { user, password }, settings, nesting }: HostSpec): string | undefined {
  const { protocol, host } = new URL(accountUrl);
  if (nesting || !host) return undefined;
  const headers = JSON.stringify(settings["http.headers"]);
  if (WEB_SCHEME.test(protocol) && !(user || password || headers || settings["http.bearerToken"])) return undefined;
  const presented = Object.entries(settings)
    .filter(([name]) => LOGIN_SETTING.test(name) || name === "s3.endpoint" || name === "s3.anonymous")
    .sort(([a], [b]) => (a < b ? -1 : 1));
  const hasLoginHeader = !password || /authorization|cookie/i.test(headers ?? "");
  const scheme = protocol.replace(WEB_SCHEME, "http$2:");
  return keyOf([scheme, host, user, password, hasLoginHeader && headers, ...presented.flat()]);
}

interface Refusal {
  error: UrlError;
  at: number;
}

/** What one operation knows of a login. */
interface Trial {
  /** Resolves when the first request with a web login has its answer. The operation's other requests wait for it. */
  answered?: Promise<void>;
  error?: UrlError;
}

/** The logins that one registry has had refused. An operation never repeats one, and the next may be told not to. */
export class RefusedLogins {
  #keptFor = 0;
  #answers = 0;
  readonly #kept = new Map<string, Refusal>();
  /** The web logins whose latest request was accepted. One refusal of those is taken to be about its path. */
  readonly #accepted = new Set<string>();
  /** By the signal that an operation's requests share, and then by login. */
  readonly #trials = new WeakMap<AbortSignal, Map<string, Trial>>();

  /** Notes that the user has answered a question. The answer may be a password, which the next login may have right. */
  notePrompt(): void {
    this.#answers++;
  }

  /** Forgets all refusals, and from now on keeps each for this many milliseconds beyond its operation. */
  keepFor(ms: number): void {
    this.#keptFor = ms;
    this.#kept.clear();
    this.#accepted.clear();
  }

  /** Wraps the requests that are made with one login. */
  guard(protocol: NetworkProtocol, spec: HostSpec): NetworkProtocol {
    const key = loginKey(spec);
    if (key === undefined) return protocol;
    const isWeb = WEB_SCHEME.test(new URL(spec.accountUrl).protocol);
    const admit = (request: AnyRequest): Promise<(error?: unknown) => void> => this.#admit(key, isWeb, request);
    return wrapRequests(protocol, {
      async call(method, request) {
        // An offer sends nothing over the web, and lasts for as long as the request that accepts it.
        if (isWeb && method === "operationOffer") return invoke(protocol, method, request);
        const report = await admit(request);
        try {
          const answer = await invoke(protocol, method, request);
          report();
          return answer;
        } catch (error) {
          report(error);
          throw error;
        }
      },
      async *stream(method, request) {
        const report = await admit(request);
        let isAnswered = false;
        try {
          if (!isWeb) return yield* invoke(protocol, method, request);
          for await (const value of invoke(protocol, method, request)) {
            if (!isAnswered) report();
            isAnswered = true;
            yield value;
          }
          report();
        } catch (error) {
          report(error);
          throw error;
        }
      },
    });
  }

  /** Waits for a request's turn, and gives the function to call with its first answer. */
  async #admit(key: string, isWeb: boolean, { signal, data }: AnyRequest): Promise<(error?: unknown) => void> {
    const trials = this.#trials.get(signal) ?? new Map<string, Trial>();
    const trial = trials.get(key) ?? {};
    this.#trials.set(signal, trials.set(key, trial));
    if (trial.answered) await trial.answered;
    if (trial.error) throw trial.error;
    this.#assertNotKept(key);
    let release = (): void => {};
    // Nothing waits for a put, since its data may come from another request.
    if (isWeb && !data)
      trial.answered ??= new Promise((resolve) => {
        release = resolve;
      });
    const answers = this.#answers;
    return (error) => {
      release();
      // An error with a URL of its own is about another host, such as one that a redirect led to.
      if (hasCode(error, "LoginIncorrect") && !error.url) {
        trial.error = error;
        const isKept = this.#keptFor > 0 && answers === this.#answers && !this.#accepted.delete(key);
        if (isKept) this.#kept.set(key, { error, at: performance.now() });
      } else if (isWeb && this.#keptFor > 0 && (!error || hasCode(error, "NotFound"))) this.#accepted.add(key);
    };
  }

  #assertNotKept(key: string): void {
    const refusal = this.#kept.get(key);
    if (!refusal) return;
    const seconds = Math.ceil((refusal.at + this.#keptFor - performance.now()) / 1000);
    if (seconds <= 0) return void this.#kept.delete(key);
    const until = Number.isFinite(seconds) ? ` for ${seconds} s` : "";
    const message = `${refusal.error.message}; it is not tried again${until}, since that could lock the account`;
    throw amendError(refusal.error, { message });
  }
}
