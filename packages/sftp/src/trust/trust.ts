import { appendFile, mkdir } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { settingError, UrlError } from "urlop/plugin";
import { expandHome, inSshFolder, readSshFile } from "../config/files.ts";
import { type Hop, optionOf } from "../config/hop.ts";
import type { SftpContext } from "../manifest.ts";
import { fingerprintOf, type KnownKey, keysFor, knownName, typeOf } from "./known-hosts.ts";

/** Verifies one server's host key. */
export interface Trust {
  /** The key types for which a key is known or pinned. */
  knownTypes: string[];
  /** The known_hosts files, as absolute paths. A new key goes into the first of `user`. */
  files: { user: string[]; global: string[] };
  /** Throws `Untrusted` unless the key is the host's. */
  check(key: Buffer): Promise<void>;
}

/** Parses `sftp.hostKey`, a comma-separated list of fingerprints or public keys. */
function pinsIn(setting: string): Pick<KnownKey, "type" | "fingerprint">[] {
  return setting.split(",").map((pin) => {
    const [, type, key] = /(\S+)\s+(AAAA[\w+/=]+)/.exec(pin) ?? [];
    if (type && key) return { type, fingerprint: fingerprintOf(Buffer.from(key, "base64")) };
    if (!/^\s*SHA256:[\w+/]{43}=?\s*$/.test(pin))
      throw settingError("the setting sftp.hostKey must be a SHA256: fingerprint or a public key");
    return { type: "", fingerprint: pin.trim().replace("=", "") };
  });
}

/** Loads the known, pinned and revoked keys of one hop. */
export async function trustFor(hop: Hop, { settings, prompt, log }: SftpContext, isTarget: boolean): Promise<Trust> {
  const name = optionOf(hop, "hostkeyalias")?.toLowerCase() ?? knownName(hop.host, hop.port);
  const named = settings["sftp.knownHostsFile"];
  const own = named ? [named] : (hop.options.get("userknownhostsfile") ?? [inSshFolder("known_hosts")]);
  const files = { user: own.map((path) => resolve(expandHome(path))), global: ["/etc/ssh/ssh_known_hosts"] };
  const known: KnownKey[] = [];
  for (const path of [...files.user, ...files.global])
    known.push(...keysFor(name, (await readSshFile(path)) ?? "", path));
  const revokedKeysFile = optionOf(hop, "revokedhostkeys");
  if (revokedKeysFile) {
    const text = (await readSshFile(revokedKeysFile, true)) ?? "";
    if (text.startsWith("SSHKRL"))
      throw new UrlError("Untrusted", `${revokedKeysFile} is a binary revocation list, which urlop cannot check`);
    known.push(...keysFor(name, text.replace(/^(?=[^#\s])/gm, "@revoked * "), revokedKeysFile));
  }
  const pins = settings["sftp.hostKey"] ? pinsIn(settings["sftp.hostKey"]) : [];

  async function check(key: Buffer): Promise<void> {
    const [type, fingerprint] = [typeOf(key), fingerprintOf(key)];
    const refuse = (why: string): never => {
      throw new UrlError("Untrusted", `the host key of ${name} (${type} ${fingerprint}) ${why}`);
    };
    const same = known.filter((each) => each.fingerprint === fingerprint);
    const revoked = same.find(({ isRevoked }) => isRevoked);
    if (revoked) refuse(`is revoked in ${revoked.place}`);
    const isPinned = pins.some((pin) => pin.fingerprint === fingerprint);
    if (pins.length > 0 && isTarget && !isPinned) refuse("is not the one in sftp.hostKey");
    if (same.length > 0) return;

    const others = known.filter(({ isRevoked }) => !isRevoked);
    const changed = others.find((each) => each.type === type);
    const advice = `If the server's owner confirms it, remove the old one with ssh-keygen -R '${name}'`;
    if (changed)
      refuse(`has changed from the one in ${changed.place}: someone may be intercepting the connection. ${advice}`);
    if (isPinned) return;
    if (others[0])
      refuse(
        `is of another type than the ${others[0].type} in ${others[0].place}, which the server no longer offers. ${advice}`,
      );
    const answer = await prompt(
      `The host ${name} is not known. Its ${type} key is ${fingerprint}. Trust it from now on? (yes/no) `,
    );
    if (!/^y(es)?$/i.test(answer?.trim() ?? "") && answer?.trim() !== fingerprint) {
      refuse(
        `is not known. If it is the right one, accept it with the setting sftp.hostKey=${fingerprint}, or add it to ${own[0]}`,
      );
    }
    known.push({ type, fingerprint, isRevoked: false, place: "this run" });
    await appendLine(expandHome(own[0] ?? ""), `${name} ${type} ${key.toString("base64")}`).catch((error: Error) =>
      log("error", `could not add the host key to ${own[0]}: ${error.message}`),
    );
  }

  return {
    knownTypes: [...pins, ...known.filter(({ isRevoked }) => !isRevoked)].map(({ type }) => type),
    files,
    check,
  };
}

async function appendLine(path: string, line: string): Promise<void> {
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  const isLineOpen = /[^\n]$/.test((await readSshFile(path)) ?? "");
  await appendFile(path, `${isLineOpen ? "\n" : ""}${line}\n`);
}
