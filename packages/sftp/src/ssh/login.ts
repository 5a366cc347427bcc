import { types } from "node:util";
import ssh2, { type AnyAuthMethod, type ParsedKey, type Prompt } from "ssh2";
import { decodeText, policyOf, settingError, UrlError } from "urlop/plugin";
import { inSshFolder, readSshFile } from "../config/files.ts";
import { type Hop, optionOf } from "../config/hop.ts";
import type { SftpContext } from "../manifest.ts";
import { agentFor } from "./agent.ts";

const DEFAULT_KEYS = ["id_ed25519", "id_ecdsa", "id_rsa"];

/** Passwords and passphrases that the user has typed, so that the pool's other connections do not prompt again. */
const answersByHost = new WeakMap<object, Map<string, string>>();

/** Produces the authentication attempts for one server, in OpenSSH's order. */
export class Login {
  /** The authentication methods that the server last offered. */
  offered: string[] = [];

  readonly #hop: Hop;
  readonly #context: SftpContext;
  readonly #tried: string[] = [];
  readonly #answers: Map<string, string>;
  readonly #attempts: AsyncGenerator<AnyAuthMethod>;
  #password: string | undefined;

  /** A jump host is not given the password that is meant for the target. */
  constructor(hop: Hop, context: SftpContext, isTarget: boolean) {
    this.#hop = hop;
    this.#context = context;
    this.#password = isTarget ? context.credentials.password : undefined;
    this.#answers = answersByHost.get(context.settings) ?? new Map();
    answersByHost.set(context.settings, this.#answers);
    this.#attempts = this.#allAttempts();
  }

  /** The next attempt. Throws `LoginIncorrect` when none is left. */
  async next(offered: string[] | null): Promise<AnyAuthMethod> {
    if (offered?.some(Boolean)) this.offered = offered;
    const { done, value } = await this.#attempts.next();
    if (!done) return value;
    this.#answers.clear();
    const { user, host } = this.#hop;
    const tried = this.#tried.length > 0 ? `tried ${this.#tried.join(", ")}` : "there was no key or password to try";
    throw new UrlError(
      "LoginIncorrect",
      `${host} refused the login as ${user}: ${tried}; it takes ${this.offered.join(", ")}`,
    );
  }

  async *#allAttempts(): AsyncGenerator<AnyAuthMethod> {
    const { settings } = this.#context;
    const { user: username } = this.#hop;
    const givenKey = settings["sftp.privateKey"] as string | Uint8Array | undefined;
    const givenFile = settings["sftp.identityFile"];
    const given: [string, string][] = givenKey ? [["sftp.privateKey", decodeText(Buffer.from(givenKey))]] : [];
    if (givenFile) given.push([givenFile, (await readSshFile(givenFile, true)) ?? ""]);
    yield { type: "none", username };

    const keysGoFirst = this.offered.includes("publickey");
    if (keysGoFirst) yield* this.#withKeys(given);
    if (this.offered.includes("password")) {
      const password = await this.#takePassword();
      if (password !== undefined) yield this.#recordAttempt("a password", { type: "password", username, password });
    }
    // A refused password is not retried by keyboard-interactive. That method still runs if it is a second factor.
    const wasRefused = this.#tried.includes("a password") && this.offered.includes("password");
    if (this.offered.includes("keyboard-interactive") && !wasRefused) {
      yield this.#recordAttempt("keyboard-interactive", {
        type: "keyboard-interactive",
        username,
        prompt: (_name, _instructions, _language, prompts, finish) =>
          void this.#answerAll(prompts).then(finish, () => finish([])),
      });
    }
    // A server may want a key only after the password.
    if (!keysGoFirst && this.offered.includes("publickey")) yield* this.#withKeys(given);
  }

  async *#withKeys(given: [name: string, text: string][]): AsyncGenerator<AnyAuthMethod> {
    const { settings } = this.#context;
    const { user: username, options } = this.#hop;
    const identityFiles = options.get("identityfile") ?? [];
    const identitiesOnly = optionOf(this.#hop, "identitiesonly") === "yes";
    for (const [name, text] of given) yield* this.#withKey(name, text, true);
    const usesLocalKeys = settings["sftp.localKeys"] ?? !policyOf(settings);
    const usual = identityFiles.length + given.length > 0 ? identityFiles : DEFAULT_KEYS.map(inSshFolder);
    const socket = settings["sftp.agent"] ?? (usesLocalKeys ? process.env.SSH_AUTH_SOCK : undefined);
    if (socket)
      yield this.#recordAttempt("the agent", {
        type: "agent",
        username,
        agent: identitiesOnly ? await agentFor(socket, usual) : socket,
      });
    // Under a policy there is a config only if the registry has named one, and so asked for its keys.
    const readsFiles = usesLocalKeys || (usual === identityFiles && settings["sftp.localKeys"] !== false);
    for (const path of readsFiles ? usual.filter((each) => !each.endsWith(".pub")) : []) {
      const text = await readSshFile(path).catch(() => undefined);
      if (text !== undefined) yield* this.#withKey(path, text, false);
      else if (usual === identityFiles) this.#tried.push(`not ${path}, which cannot be read`);
    }
  }

  async *#withKey(name: string, text: string, isGiven: boolean): AsyncGenerator<AnyAuthMethod> {
    const parse = (passphrase?: string): ParsedKey | Error =>
      [ssh2.utils.parseKey(text.replace(/[ \t]+$/gm, ""), passphrase)].flat()[0] as ParsedKey | Error;
    let key = parse();
    const isEncrypted = types.isNativeError(key) && /encrypted/i.test(key.message);
    for (const passphrase of isEncrypted ? [this.#context.settings["sftp.passphrase"], this.#password] : []) {
      if (!types.isNativeError(key) || !passphrase) continue;
      key = parse(passphrase);
      // A password that decrypts a key is really its passphrase, and must not be sent to the server.
      if (!types.isNativeError(key) && passphrase === this.#password) this.#password = undefined;
    }
    if (isEncrypted && types.isNativeError(key)) key = parse(await this.#askOnce(`Passphrase for ${name}: `));
    if (!types.isNativeError(key) && key.isPrivateKey())
      yield this.#recordAttempt(name, { type: "publickey", username: this.#hop.user, key });
    else if (isEncrypted && isGiven)
      throw new UrlError(
        "LoginIncorrect",
        `the passphrase of ${name} is missing or wrong; the setting sftp.passphrase gives it`,
      );
    else if (isEncrypted) this.#tried.push(`not ${name}, whose passphrase is missing or wrong`);
    else if (isGiven) throw settingError(`${name} is not a private key in OpenSSH's, PuTTY's or the old PEM format`);
    else this.#tried.push(`not ${name}, whose format is unknown`);
  }

  /**
   * Answers keyboard-interactive prompts. A hidden one that asks for a password, or is the only one, gets the password.
   * The rest go to the user.
   */
  async #answerAll(prompts: Prompt[]): Promise<string[]> {
    const answers: string[] = [];
    for (const { prompt, echo } of prompts) {
      const wantsPassword =
        !echo &&
        !this.#tried.includes("a password") &&
        (/pass(word)?\b/i.test(prompt) || (prompts.length === 1 && this.#password !== undefined));
      const answer = wantsPassword
        ? await this.#takePassword()
        : await this.#context.prompt(`(${this.#hop.host}) ${prompt}`, { secret: !echo });
      if (wantsPassword && answer !== undefined) this.#tried.push("a password");
      answers.push(answer ?? "");
    }
    return answers;
  }

  async #takePassword(): Promise<string | undefined> {
    return this.#password ?? this.#askOnce(`Password for ${this.#hop.user}@${this.#hop.host}: `);
  }

  async #askOnce(question: string): Promise<string | undefined> {
    const answer = this.#answers.get(question) ?? (await this.#context.prompt(question, { secret: true }));
    if (answer !== undefined) this.#answers.set(question, answer);
    return answer;
  }

  #recordAttempt(what: string, method: AnyAuthMethod): AnyAuthMethod {
    this.#tried.push(what);
    this.#context.log("info", `logging in as ${this.#hop.user} with ${what}`);
    return method;
  }
}
