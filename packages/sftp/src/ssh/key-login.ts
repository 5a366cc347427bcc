import { types } from "node:util";
import type { ParsedKey } from "ssh2";
import { settingError } from "urlop/plugin";
import { type Hop, optionOf } from "../config/hop.ts";
import { ForeignKey, KeyFault } from "../keys/key-file.ts";
import type { SftpContext } from "../manifest.ts";
import { typeOf } from "../trust/keys.ts";
import { signatureAlgorithm } from "./algorithms.ts";
import { type Identity, identitiesFor, isForeign } from "./identities.ts";
import type { LoginRecord } from "./login-record.ts";
import { wrongPassphrase } from "./refusals.ts";
import type { Secrets } from "./secrets.ts";
import type { Reply, UserAuth } from "./user-auth.ts";

const HASHES: Record<string, "sha256" | "sha512" | undefined> = { "rsa-sha2-256": "sha256", "rsa-sha2-512": "sha512" };

/** The method `publickey`. It offers each key in turn, and opens one only when the server accepts it. */
export class KeyLogin {
  wasLastRefused = false;

  readonly #hop: Hop;
  readonly #settings: SftpContext["settings"];
  readonly #given: Identity[];
  readonly #secrets: Secrets;
  readonly #record: LoginRecord;
  #all: Identity[] | undefined;
  #waiting: Identity[] = [];
  #refused: Identity[] = [];

  constructor(hop: Hop, { settings }: SftpContext, given: Identity[], secrets: Secrets, record: LoginRecord) {
    this.#hop = hop;
    this.#settings = settings;
    this.#given = given;
    this.#secrets = secrets;
    this.#record = record;
  }

  get wasAnyRefused(): boolean {
    return this.#refused.length > 0;
  }

  /** Whether the config's files took tries from keys of the agent, which OpenSSH would have offered first. */
  get wasAgentCrowdedOut(): boolean {
    return (
      this.#waiting.some(({ agent }) => agent) &&
      this.#refused.some(({ source, agent }) => source === "config" && !agent)
    );
  }

  /** Tries the next key. Undefined means that none is left. */
  async next(auth: UserAuth): Promise<Reply | undefined> {
    if (!this.#all) {
      this.#all = await identitiesFor(this.#hop, this.#settings, this.#given, (...why) => this.#record.skip(...why));
      this.#waiting = [...this.#all];
    }
    for (let identity = this.#waiting.shift(); identity; identity = this.#waiting.shift()) {
      const reply = await this.#try(auth, identity).catch((error) => this.#passOver(identity, error));
      if (reply) return reply;
    }
    this.notePkcs11();
    return undefined;
  }

  /** The keys on a smart card cannot even be listed, so they count as a need once the others have failed. */
  notePkcs11(): void {
    if (this.#settings["sftp.localKeys"] !== false && (optionOf(this.#hop, "pkcs11provider") ?? "none") !== "none")
      this.#record.needSystem("the ssh config has a PKCS11Provider, whose keys the built-in transport cannot use");
  }

  /** After a partial success, the server may take a key that it refused before. */
  offerRefusedAgain(): void {
    this.#waiting.unshift(...this.#refused.splice(0));
  }

  /** Finds out whether the given password is the passphrase of the key in the settings, even if that is never offered. */
  async claimPassphrase(): Promise<void> {
    await this.#secrets.claimPassphrase(this.#given);
  }

  async #try(auth: UserAuth, identity: Identity): Promise<Reply | undefined> {
    const { name, agent, file } = identity;
    // The key itself is surer than a `.pub` file beside it, which may be stale.
    const opened = file && !file.publicKey && !agent ? await this.#secrets.openUnasked(file) : undefined;
    const publicKey = opened?.getPublicSSH() ?? identity.publicKey ?? (await this.#open(identity))?.getPublicSSH();
    if (!publicKey) return undefined;
    const algorithm = signatureAlgorithm(this.#hop, typeOf(publicKey), auth.signatures);
    if (!algorithm) return void this.#record.skip(name, "PubkeyAcceptedAlgorithms in the ssh config leaves out");
    this.#record.try(name);
    const offered = await auth.offerKey(publicKey, algorithm);
    const isAccepted = offered.type === "keyAccepted";
    const reply = isAccepted ? await this.#prove(auth, identity, publicKey, algorithm) : offered;
    // ProFTPD accepts every offer, and refuses a key only once it has the signature.
    this.wasLastRefused = reply?.type === "failure" ? !reply.isPartial : !isAccepted || this.wasAnyRefused;
    if (reply && this.wasLastRefused) this.#refused.push(identity);
    return reply;
  }

  #prove(auth: UserAuth, identity: Identity, publicKey: Buffer, algorithm: string): Promise<Reply | undefined> {
    const { name, agent, file } = identity;
    if (isForeign(identity))
      throw new ForeignKey(algorithm.includes("-cert-") ? "is a certificate" : "is a hardware key");
    const hash = HASHES[algorithm];
    return auth.proveKey(publicKey, algorithm, async (shown, data) => {
      const byAgent = await agent?.sign(shown, data, hash);
      if (byAgent) return byAgent;
      if (!file) this.#record.skip(name, "the agent would not sign with");
      const key = await this.#open(identity);
      if (key && !key.getPublicSSH().equals(publicKey)) throw new KeyFault("does not match its public key");
      const signature = key?.sign(data, hash);
      if (types.isNativeError(signature)) throw new KeyFault(`cannot make a signature of the kind ${algorithm}`);
      return signature;
    });
  }

  async #open({ name, source, file }: Identity): Promise<ParsedKey | undefined> {
    const key = file && (await this.#secrets.open(file));
    if (key || !file) return key;
    if (source === "setting") throw wrongPassphrase(name);
    this.#record.skip(name, "has a passphrase that is missing or wrong");
    this.#record.hint("the setting sftp.passphrase gives a passphrase");
    return undefined;
  }

  #passOver({ name, source }: Identity, error: unknown): undefined {
    if (!(error instanceof KeyFault)) throw error;
    if (error instanceof ForeignKey)
      this.#record.needSystem(`the built-in transport cannot use ${name}, which ${error.message}`);
    else if (source === "setting") throw settingError(`${name} ${error.message}`);
    else this.#record.skip(name, error.message);
  }
}
