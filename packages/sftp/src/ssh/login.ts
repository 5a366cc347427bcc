import { amendError, type UrlError } from "urlop/plugin";
import { type Hop, optionOf } from "../config/hop.ts";
import { serverClosed } from "../errors.ts";
import type { SftpContext } from "../manifest.ts";
import type { Identity } from "./identities.ts";
import { KeyLogin } from "./key-login.ts";
import { LoginRecord } from "./login-record.ts";
import { PasswordLogin } from "./password-login.ts";
import { isBusy, passwordExpired, saysExpired } from "./refusals.ts";
import { Secrets } from "./secrets.ts";
import type { Reply, UserAuth } from "./user-auth.ts";

/** The methods in their usual order, each with the option that turns it on or off. */
const METHODS = new Map([
  ["publickey", "PubkeyAuthentication"],
  ["password", "PasswordAuthentication"],
  ["keyboard-interactive", "KbdInteractiveAuthentication"],
  ["gssapi-with-mic", "GSSAPIAuthentication"],
  ["hostbased", "HostbasedAuthentication"],
]);
const SYSTEM_ONLY = ["gssapi-with-mic", "hostbased"];
/** A server that wants more factors than this would never be content. */
const MOST_FACTORS = 8;
const FEWER_KEYS =
  "name the right one with the setting sftp.identityFile, or offer none with the setting sftp.localKeys=false";

/** The hosts that hung up before the password's turn. The pool's later connections start with the password. */
const wantingPasswordFirst = new WeakSet<object>();

/** Thrown when the server's tries ran out, and a new connection can go on with what had no turn. */
export class OutOfTries extends Error {}

/** Logs in to one server: chooses each next method from those that the server offers and the config allows. */
export class Login {
  readonly #hop: Hop;
  readonly #context: SftpContext;
  readonly #secrets: Secrets;
  readonly #record: LoginRecord;
  readonly #keys: KeyLogin;
  readonly #passwords: PasswordLogin;
  #offered: string[] = [];
  #hasReconnected = false;

  constructor(hop: Hop, context: SftpContext, given: Identity[], isTarget: boolean, signal: AbortSignal) {
    this.#hop = hop;
    this.#context = context;
    this.#secrets = new Secrets(hop, context, isTarget, signal);
    this.#record = new LoginRecord(hop, context);
    this.#keys = new KeyLogin(hop, context, given, this.#secrets, this.#record);
    this.#passwords = new PasswordLogin(hop, this.#secrets, this.#record);
  }

  /** Resolves once the server has accepted the login. After `OutOfTries`, it can be run on a new connection. */
  async run(auth: UserAuth): Promise<void> {
    let reply: Reply | undefined = await auth.none();
    for (let factors = 0; reply?.type === "failure" && factors < MOST_FACTORS; reply = await this.#next(auth)) {
      if (reply.methods.some(Boolean)) this.#offered = reply.methods;
      if (!reply.isPartial) continue;
      factors++;
      this.#record.hint("a part of the login was accepted");
      this.#keys.offerRefusedAgain();
    }
    if (reply?.type === "success") return;
    const words = [this.#passwords.said, auth.notice, reply?.type === "disconnect" && reply.words]
      .filter(Boolean)
      .join("\n");
    if (this.#record.hasSentSecret && saysExpired(words)) throw passwordExpired(words);
    if (this.#secrets.isPasswordWithheld) this.#record.lack(this.#secrets.whyNoPassword);
    if (reply?.type === "disconnect" || reply?.type === "lost") throw await this.#whyEnded(reply, words || undefined);
    throw this.#record.refusal(`it takes ${this.#offered.join(", ")}`, words || undefined);
  }

  async #next(auth: UserAuth): Promise<Reply | undefined> {
    for (const method of this.#methods()) {
      const reply = auth.ending ?? (await this.#try(auth, method));
      if (reply) return reply;
    }
    const { user, host } = this.#hop;
    if (this.#offered.length > 0 && this.#offered.every((method) => /^(gssapi|hostbased)/.test(method)))
      this.#record.needSystem(`the built-in transport has none of the ways to log in that ${host} offers ${user}`);
    return undefined;
  }

  /** The offered methods that the config allows, in order. */
  #methods(): string[] {
    const hop = this.#hop;
    const preferred = optionOf(hop, "preferredauthentications")?.split(",") ?? [...METHODS.keys()];
    const allowed = preferred.filter((method) => {
      const keyword = METHODS.get(method)?.toLowerCase();
      return (
        keyword &&
        this.#offered.includes(method) &&
        (SYSTEM_ONLY.includes(method) ? optionOf(hop, keyword) === "yes" : optionOf(hop, keyword) !== "no")
      );
    });
    for (const method of this.#offered.filter((each) => !allowed.includes(each) && !SYSTEM_ONLY.includes(each))) {
      const option = preferred.includes(method) ? METHODS.get(method) : "PreferredAuthentications";
      if (METHODS.has(method)) this.#record.skip(method, `${option} in the ssh config leaves out`);
    }
    const keysGoLast = this.#secrets.hasGivenPassword && wantingPasswordFirst.has(this.#context.settings);
    return keysGoLast
      ? allowed.sort((one, other) => Number(one === "publickey") - Number(other === "publickey"))
      : allowed;
  }

  async #try(auth: UserAuth, method: string): Promise<Reply | undefined> {
    if (method === "publickey") return this.#keys.next(auth);
    if (SYSTEM_ONLY.includes(method)) return void this.#record.needSystem(`the built-in transport lacks ${method}`);
    await this.#keys.claimPassphrase();
    if (method === "password") return this.#passwords.byPassword(auth);
    // Keyboard-interactive would ask for the refused password again. Alone, it may be a second factor.
    if (this.#secrets.isOutOfPasswords && this.#offered.includes("password")) {
      if (!this.#passwords.hasHeldDialogue)
        this.#record.hint("PreferredAuthentications in the ssh config can put keyboard-interactive first");
      return undefined;
    }
    return this.#passwords.byDialogue(auth);
  }

  /** Tells a server that has had enough of this login from one that went away. */
  async #whyEnded(end: Reply & { type: "disconnect" | "lost" }, detail: string | undefined): Promise<Error> {
    const { hasSentSecret } = this.#record;
    const isAmidKeys = this.#keys.wasLastRefused && !hasSentSecret;
    const closed = (): UrlError =>
      amendError(serverClosed(), { message: "the server closed the connection during the login", detail });
    // A retry would send the wrong password again.
    if (end.type === "lost" && this.#secrets.wasPasswordRefused) return this.#record.refusal("then it hung up", detail);
    if (end.type === "disconnect" && isBusy(end.reason, end.words)) return closed();
    if (isAmidKeys && (await this.#isWorthReconnecting())) return new OutOfTries();
    // Dropbear hangs up without a word, which cannot be told from a broken line.
    if (end.type === "lost")
      return isAmidKeys
        ? amendError(end.error, { message: `${end.error.message}; it may have had too many keys: ${FEWER_KEYS}` })
        : end.error;
    if (!isAmidKeys && !hasSentSecret && !/authentication/i.test(end.words)) return closed();
    this.#keys.notePkcs11();
    if (this.#keys.wasAnyRefused) this.#record.hint(FEWER_KEYS);
    return this.#record.refusal(isAmidKeys ? "it gave up after too many keys" : "then it hung up", detail);
  }

  async #isWorthReconnecting(): Promise<boolean> {
    if (this.#hasReconnected) return false;
    await this.#keys.claimPassphrase();
    const isPasswordDue =
      this.#secrets.hasGivenPassword && this.#methods().some((each) => /^(password|keyboard-interactive)$/.test(each));
    if (isPasswordDue) wantingPasswordFirst.add(this.#context.settings);
    this.#hasReconnected = isPasswordDue || this.#keys.wasAgentCrowdedOut;
    return this.#hasReconnected;
  }
}
