import { UrlError } from "urlop/plugin";
import type { Hop } from "../config/hop.ts";
import type { SftpContext } from "../manifest.ts";
import { needsSystemSsh } from "../needs-system-ssh.ts";
import { hasSystemSsh } from "../system-ssh/installed.ts";

/** What one login has tried and left out, for the log and for the error at its end. */
export class LoginRecord {
  /** Whether a password or another answer has gone to the server. No other transport may try after that. */
  hasSentSecret = false;

  readonly #hop: Hop;
  readonly #context: SftpContext;
  readonly #tried = new Set<string>();
  readonly #skipped = new Set<string>();
  readonly #lacking = new Set<string>();
  readonly #hints = new Set<string>();
  #needOfSystem: string | undefined;

  constructor(hop: Hop, context: SftpContext) {
    this.#hop = hop;
    this.#context = context;
  }

  try(what: string): void {
    this.#tried.add(what.replace(/^the agent's key.*/, "the agent"));
    this.#context.log("info", `logging in as ${this.#hop.user} with ${what}`);
  }

  /** `why` continues the sentence "which …". */
  skip(what: string, why: string): void {
    this.#skipped.add(`not ${what}, which ${why}`);
  }

  /** Notes that the server asked for something that was not to be had. */
  lack(words: string): void {
    this.#lacking.add(words);
  }

  hint(words: string): void {
    this.#hints.add(words);
  }

  /** Notes something that only the system's ssh can do. It throws at once if that transport can take over. */
  needSystem(why: string): void {
    this.#needOfSystem ??= why;
    if (this.#context.settings["sftp.transport"] === "auto" && !this.hasSentSecret && hasSystemSsh())
      throw needsSystemSsh("LoginIncorrect", why);
  }

  /** The error for a login that has failed. `outcome` says how it ended, and `detail` has the server's words. */
  refusal(outcome: string, detail?: string): UrlError {
    const { host, user } = this.#hop;
    const tried = this.#tried.size > 0 ? [`tried ${[...this.#tried].join(", ")}`] : [];
    const course = [...tried, ...this.#lacking];
    if (course.length === 0) course.push("there was no key or password to try");
    const message = `${host} refused the login as ${user}: ${[...course, ...this.#skipped, outcome, ...this.#hints].join("; ")}`;
    const need = this.#needOfSystem && `${message}; ${this.#needOfSystem}`;
    if (need && !this.hasSentSecret) return needsSystemSsh("LoginIncorrect", need, detail);
    if (!need) return new UrlError("LoginIncorrect", message, { detail });
    const advice = `the setting sftp.transport=system uses the system's ssh${hasSystemSsh() ? "" : ", but there is none to use"}`;
    return new UrlError("LoginIncorrect", `${need}; ${advice}`, { detail });
  }
}
