import { createHash } from "node:crypto";
import type { ParsedKey } from "ssh2";
import { type Hop, optionOf } from "../config/hop.ts";
import type { KeyFile } from "../keys/key-file.ts";
import type { SftpContext } from "../manifest.ts";

/** What the pool's connections to one host share, so that the user is asked once and a key is decrypted once. */
interface Remembered {
  answers: Map<string, string>;
  /** By a hash of the key's file and the passphrase. Undefined stands for a wrong passphrase. */
  keys: Map<string, ParsedKey | undefined>;
}

const rememberedByHost = new WeakMap<object, Remembered>();

/** A private key's file, with its name for messages. */
export interface NamedKey extends KeyFile {
  name: string;
  bytes: Uint8Array;
}

/** The password, passphrases and other answers for one login: those given, and those that the user types. */
export class Secrets {
  readonly #hop: Hop;
  readonly #isTarget: boolean;
  readonly #context: SftpContext;
  readonly #signal: AbortSignal;
  readonly #remembered: Remembered;
  readonly #mostPrompts: number;
  readonly #wrongPasswords = new Set<string>();
  #password: string | undefined;
  /** The given password, once it has turned out to be a passphrase. */
  #passphrase: string | undefined;
  #isOutOfPasswords = false;

  /** A jump host is not given the password that is meant for the target. */
  constructor(hop: Hop, context: SftpContext, isTarget: boolean, signal: AbortSignal) {
    this.#hop = hop;
    this.#isTarget = isTarget;
    this.#context = context;
    this.#signal = signal;
    this.#password = isTarget ? context.credentials.password : undefined;
    this.#remembered = rememberedByHost.get(context.settings) ?? { answers: new Map(), keys: new Map() };
    rememberedByHost.set(context.settings, this.#remembered);
    this.#mostPrompts =
      optionOf(hop, "batchmode") === "yes" ? 0 : Number(optionOf(hop, "numberofpasswordprompts") ?? 3);
  }

  get hasGivenPassword(): boolean {
    return this.#password !== undefined;
  }

  /** Whether the given password opened a key, and so is kept from the server. */
  get isPasswordWithheld(): boolean {
    return this.#passphrase !== undefined;
  }

  /** Why there is no password for a server that asks for one, and the way out. */
  get whyNoPassword(): string {
    if (!this.#isTarget)
      return "this jump host asks for a password, and nobody could be asked; the target's password is never sent to it, so give it a key with IdentityFile in the ssh config, or type its password at a prompt";
    return this.isPasswordWithheld
      ? "the password opens a key, so it is sent only if the setting sftp.passphrase opens that key"
      : "it asks for a password, but none was given and nobody could be asked";
  }

  get wasPasswordRefused(): boolean {
    return this.#wrongPasswords.size > 0;
  }

  /** Whether a password was refused, and no other is to be had. */
  get isOutOfPasswords(): boolean {
    return this.#isOutOfPasswords;
  }

  /** The password to try next. A given one has one turn, and the user is never asked in its place. */
  async password(): Promise<string | undefined> {
    if (this.#isOutOfPasswords) return undefined;
    const password = this.#password ?? (await this.#askOnce(this.#passwordQuestion));
    if (password === undefined || !this.#wrongPasswords.has(password)) return password;
    this.refusePassword(password);
    this.#isOutOfPasswords = true;
    return undefined;
  }

  refusePassword(password: string): void {
    this.#remembered.answers.delete(this.#passwordQuestion);
    this.#wrongPasswords.add(password);
    this.#isOutOfPasswords = this.hasGivenPassword || this.#wrongPasswords.size >= this.#mostPrompts;
  }

  /** Asks the user, unless the config forbids that. */
  async ask(question: string, secret: boolean): Promise<string | undefined> {
    return this.#mostPrompts > 0 ? this.#context.prompt(question, { secret }) : undefined;
  }

  /** Opens a key without asking. A password that opens it is really its passphrase, and is not sent to the server. */
  async openUnasked(file: NamedKey): Promise<ParsedKey | undefined> {
    if (!file.isEncrypted) return file.open?.("");
    const key = await this.#open(file, this.#context.settings["sftp.passphrase"]);
    if (key) return key;
    const byPassword = await this.#open(file, this.#password ?? this.#passphrase);
    if (byPassword && this.hasGivenPassword) [this.#passphrase, this.#password] = [this.#password, undefined];
    return byPassword;
  }

  /** Keeps the given password from the server if it opens one of these keys. */
  async claimPassphrase(keys: { file?: NamedKey }[]): Promise<void> {
    for (const { file } of keys)
      if (file?.isEncrypted && this.hasGivenPassword) await this.openUnasked(file).catch(() => {});
  }

  /** Opens a key, and asks for its passphrase if need be. */
  async open(file: NamedKey): Promise<ParsedKey | undefined> {
    const question = `Passphrase for ${file.name}: `;
    const wrong = new Set<string>();
    let key = await this.openUnasked(file);
    while (!key && wrong.size < this.#mostPrompts) {
      const passphrase = await this.#askOnce(question);
      key = await this.#open(file, passphrase);
      if (!key) this.#remembered.answers.delete(question);
      if (!passphrase || wrong.has(passphrase)) break;
      wrong.add(passphrase);
    }
    return key;
  }

  get #passwordQuestion(): string {
    return `Password for ${this.#hop.user}@${this.#hop.host}: `;
  }

  async #open(file: NamedKey, passphrase: string | undefined): Promise<ParsedKey | undefined> {
    if (!passphrase) return undefined;
    const { keys } = this.#remembered;
    const id = createHash("sha256").update(file.bytes).update(passphrase).digest("hex");
    if (!keys.has(id)) keys.set(id, await file.open?.(passphrase, this.#signal));
    return keys.get(id);
  }

  async #askOnce(question: string): Promise<string | undefined> {
    const answer = this.#remembered.answers.get(question) ?? (await this.ask(question, true));
    if (answer !== undefined) this.#remembered.answers.set(question, answer);
    return answer;
  }
}
