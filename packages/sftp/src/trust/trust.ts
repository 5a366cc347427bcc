import { isIP } from "node:net";
import { UrlError } from "urlop/plugin";
import { addressesOf, isDirect } from "../config/canonical.ts";
import { type Hop, optionOf } from "../config/hop.ts";
import type { SftpContext } from "../manifest.ts";
import { needsSystemSsh } from "../needs-system-ssh.ts";
import { type KeyId, keyIdOf, rsaBitsOf } from "./keys.ts";
import { addKey, type KnownKey, knownName } from "./known-hosts.ts";
import {
  type KnownHostsFiles,
  knownHostsFiles,
  pinsIn,
  type Revocations,
  readKnownHosts,
  readRevocations,
} from "./records.ts";

/** Verifies one server's host key. */
export interface Trust {
  /** The key types for which a key is known or pinned. */
  knownTypes: string[];
  files: KnownHostsFiles;
  /** Throws `Untrusted` unless the key is the host's. */
  check(key: Buffer): Promise<void>;
}

/** The key that a server has shown. */
interface Shown extends KeyId {
  blob: Buffer;
}

/** Loads the known, pinned and revoked keys of one hop. */
export async function trustFor(hop: Hop, context: SftpContext, isTarget: boolean): Promise<Trust> {
  const files = knownHostsFiles(hop, context.settings["sftp.knownHostsFile"]);
  return new HostTrust(hop, context, isTarget, files, await readKnownHosts(files), await readRevocations(hop));
}

class HostTrust implements Trust {
  readonly knownTypes: string[];
  readonly files: KnownHostsFiles;

  readonly #hop: Hop;
  readonly #context: SftpContext;
  readonly #isTarget: boolean;
  readonly #keysOf: (name: string) => KnownKey[];
  readonly #revocations: Revocations;
  readonly #name: string;
  readonly #pins: KeyId[];
  /** What known_hosts has under the host's name. */
  readonly #own: KnownKey[];
  /** What it has for the host without its port. OpenSSH falls back on that where the name has no key. */
  readonly #portless: KnownKey[];

  constructor(
    hop: Hop,
    context: SftpContext,
    isTarget: boolean,
    files: KnownHostsFiles,
    keysOf: (name: string) => KnownKey[],
    revocations: Revocations,
  ) {
    this.files = files;
    this.#hop = hop;
    this.#context = context;
    this.#isTarget = isTarget;
    this.#keysOf = keysOf;
    this.#revocations = revocations;
    const alias = optionOf(hop, "hostkeyalias");
    this.#name = alias ?? knownName(hop.host, hop.port);
    this.#pins = pinsIn(context.settings["sftp.hostKey"]);
    this.#own = keysOf(this.#name);
    this.#portless = alias || hop.port === 22 || this.#own.some(isPlain) ? [] : keysOf(hop.host);
    this.knownTypes = [...this.#pins, ...[...this.#own, ...this.#portless].filter(isPlain)].map(({ type }) => type);
  }

  async check(blob: Buffer): Promise<void> {
    const key = { ...keyIdOf(blob), blob };
    const isSame = ({ fingerprint }: KeyId): boolean => fingerprint === key.fingerprint;
    const same = [...this.#own, ...this.#portless, ...this.#revocations.keys].filter(isSame);
    const isPinned = this.#pins.some(isSame);
    this.#assertAllowed(key, same, isPinned);
    if (this.#waivesLocalhost() && isLoopback(this.#hop.host)) return;
    if (!isPinned && this.#hop.options.has("knownhostscommand"))
      throw this.#deferral(key, "is for the ssh config's KnownHostsCommand to judge");
    if (!isPinned) await this.#assertSameAtAddress(key);
    if (same.some(isPlain)) return;

    const others = this.#own.filter(isPlain);
    const changed = others.find(({ type }) => type === key.type);
    if (isPinned && !changed) return;
    const old = changed ?? others[0];
    const fault = old ? this.#difference(key, old) : this.#unknown(key);
    const otherWay = isPinned ? undefined : await this.#otherWayToTrust(old !== undefined);
    if (otherWay) throw this.#deferral(key, `${fault}. But ${otherWay}`);
    if (old || !(await this.#mayAdd(key))) throw this.#refusal(key, fault);
    await this.#add(key);
  }

  /** These hold even for a key that is known. */
  #assertAllowed(key: Shown, same: KnownKey[], isPinned: boolean): void {
    const revoked = same.find(({ marker }) => marker === "@revoked");
    if (revoked) throw this.#refusal(key, `is revoked in ${revoked.place}`);
    if (this.#pins.length > 0 && this.#isTarget && !isPinned)
      throw this.#refusal(key, "is not the one in sftp.hostKey");
    const [bits, required] = [rsaBitsOf(key.blob), optionOf(this.#hop, "requiredrsasize")];
    if (bits !== undefined && bits < Number(required))
      throw this.#refusal(key, `has ${bits} bits, and the ssh config's RequiredRSASize is ${required}`);
    const { unchecked } = this.#revocations;
    if (unchecked) throw this.#deferral(key, `may be revoked: ${unchecked}, which urlop cannot check`);
  }

  /** `CheckHostIP`. Which of a name's addresses was dialled is not known here, so the system's ssh has the last word. */
  async #assertSameAtAddress(key: Shown): Promise<void> {
    if (!this.#isOn("checkhostip") || this.#strictness() === "no") return;
    for (const address of await this.#addresses()) {
      const keys = isLoopback(address) ? [] : this.#keysOf(knownName(address, this.#hop.port)).filter(isPlain);
      if (keys[0] && !keys.some(({ fingerprint }) => fingerprint === key.fingerprint))
        throw this.#deferral(key, `differs from the one for ${address} in ${keys[0].place}, and CheckHostIP is on`);
    }
  }

  /** Why OpenSSH might go on with a key that known_hosts does not have. */
  async #otherWayToTrust(hasChanged: boolean): Promise<string | undefined> {
    const authority = [...this.#own, ...this.#portless].find(({ marker }) => marker === "@cert-authority");
    if (authority) return `the host may have a certificate from the authority in ${authority.place}`;
    if (!hasChanged && this.#addsUnasked()) return undefined;
    if (hasChanged && this.#strictness() === "no") return "StrictHostKeyChecking no allows a login with no password";
    if (this.#isOn("verifyhostkeydns")) return "DNS may vouch for it, as VerifyHostKeyDNS allows";
    if (this.#isOn("gssapikeyexchange")) return "Kerberos may vouch for the host, as GSSAPIKeyExchange allows";
    // A second look-up need not give the address that was dialled, so it cannot be a reason to trust the key here.
    if (this.#waivesLocalhost() && (await this.#addresses()).some(isLoopback))
      return "the host may be this machine, which NoHostAuthenticationForLocalhost exempts";
    return undefined;
  }

  #difference(key: Shown, old: KnownKey): string {
    const how =
      old.type === key.type
        ? `has changed from the one in ${old.place}: someone may be intercepting the connection`
        : `is of another type than the ${old.type} in ${old.place}, which the server no longer offers`;
    return `${how}. If the server's owner confirms it, remove the old one with ssh-keygen -R '${this.#name}'`;
  }

  #unknown({ fingerprint }: Shown): string {
    const [file] = this.files.user;
    return `is not known. If it is the right one, accept it with the setting sftp.hostKey=${fingerprint}${file ? `, or add it to ${file}` : ""}`;
  }

  async #mayAdd({ type, fingerprint }: Shown): Promise<boolean> {
    if (this.#addsUnasked()) return true;
    if (this.#strictness() !== "ask" || this.#isOn("batchmode") || this.files.user.length === 0) return false;
    const question = `The host ${this.#name} is not known. Its ${type} key is ${fingerprint}. Trust it from now on? (yes/no) `;
    const answer = (await this.#context.prompt(question))?.trim() ?? "";
    return /^y(es)?$/i.test(answer) || answer === fingerprint;
  }

  async #add({ type, fingerprint, blob }: Shown): Promise<void> {
    const { log } = this.#context;
    const [file = ""] = this.files.user;
    this.#own.push({ type, fingerprint, place: "this run" });
    await addKey(file, this.#name, blob, this.#isOn("hashknownhosts")).then(
      () => log("info", `added the host key of ${this.#name} (${type} ${fingerprint}) to ${file}`),
      (error: Error) => log("error", `could not add the host key to ${file}: ${error.message}`),
    );
  }

  /** As in OpenSSH, `UserKnownHostsFile none` admits no new host. */
  #addsUnasked(): boolean {
    return ["accept-new", "no"].includes(this.#strictness()) && this.files.user.length > 0;
  }

  #waivesLocalhost(): boolean {
    return this.#isOn("nohostauthenticationforlocalhost") && this.#isDirect() && !this.#hop.options.has("hostkeyalias");
  }

  /** Behind a jump host or a proxy, a name means what that machine takes it for. */
  #isDirect(): boolean {
    return isDirect(this.#hop) && !this.#context.settings.proxy;
  }

  async #addresses(): Promise<string[]> {
    return this.#isDirect() && !isIP(this.#hop.host) ? addressesOf(this.#hop.host, this.#hop) : [];
  }

  #strictness(): string {
    return optionOf(this.#hop, "stricthostkeychecking") ?? "ask";
  }

  #isOn(keyword: string): boolean {
    return optionOf(this.#hop, keyword) === "yes";
  }

  #refusal({ type, fingerprint }: Shown, why: string): UrlError {
    return new UrlError("Untrusted", `the host key of ${this.#name} (${type} ${fingerprint}) ${why}`);
  }

  /** A refusal that the system's ssh may overrule. */
  #deferral(key: Shown, why: string): UrlError {
    return needsSystemSsh("Untrusted", this.#refusal(key, why).message);
  }
}

function isPlain({ marker }: KnownKey): boolean {
  return marker === undefined;
}

function isLoopback(host: string): boolean {
  return host === "localhost" || host === "::1" || (isIP(host) === 4 && host.startsWith("127."));
}
