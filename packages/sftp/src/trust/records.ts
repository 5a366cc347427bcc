import { devNull } from "node:os";
import { resolve } from "node:path";
import { decodeText, settingError } from "urlop/plugin";
import { expandHome, inSshFolder, readSshBytes, readSshFile } from "../config/files.ts";
import type { Hop } from "../config/hop.ts";
import { inSystemFolder } from "../config/system.ts";
import { type KeyId, keyIdOf, parseKey } from "./keys.ts";
import { entriesIn, type KnownKey, keysFor } from "./known-hosts.ts";

/** The known_hosts files, as absolute paths. A new key goes into the first of `user`. Either list may be empty. */
export interface KnownHostsFiles {
  user: string[];
  global: string[];
}

/** What the files of `RevokedHostKeys` hold. */
export interface Revocations {
  keys: KnownKey[];
  /** A part that urlop cannot check, and which may therefore revoke any key. */
  unchecked?: string;
}

/** The known_hosts files of a hop. `named` is the setting that stands in for the user's. */
export function knownHostsFiles({ options }: Hop, named: string | undefined): KnownHostsFiles {
  const paths = (keyword: string, ...usual: string[]): string[] =>
    (options.get(keyword) ?? usual).filter((path) => path !== "none").map(absolute);
  return {
    user: named
      ? [absolute(expandHome(named))]
      : paths("userknownhostsfile", inSshFolder("known_hosts"), inSshFolder("known_hosts2")),
    global: paths("globalknownhostsfile", inSystemFolder("ssh_known_hosts"), inSystemFolder("ssh_known_hosts2")),
  };
}

/** Reads known_hosts files, and gives a function that finds a name's keys in them. */
export async function readKnownHosts({ user, global }: KnownHostsFiles): Promise<(name: string) => KnownKey[]> {
  const files: [path: string, text: string][] = [];
  for (const path of [...user, ...global]) files.push([path, (await readSshFile(path)) ?? ""]);
  return (name) => files.flatMap(([path, text]) => keysFor(name, text, path));
}

/** Reads the files of `RevokedHostKeys`, which must exist. */
export async function readRevocations({ options }: Hop): Promise<Revocations> {
  const revocations: Revocations = { keys: [] };
  for (const path of options.get("revokedhostkeys") ?? []) {
    const bytes = (await readSshBytes(path, true)) ?? Buffer.alloc(0);
    if (bytes.toString("latin1", 0, 6) === "SSHKRL") {
      revocations.unchecked = `${path} is a binary revocation list`;
      continue;
    }
    for (const [line, number] of entriesIn(decodeText(bytes))) {
      const [type = "", base64 = ""] = line.split(/[ \t]+/, 2);
      const [key, place] = [parseKey(type, base64), `${path}, line ${number}`];
      if (key) revocations.keys.push({ ...key, marker: "@revoked", place });
      else revocations.unchecked ??= `${place} revokes something that is not a plain key`;
    }
  }
  return revocations;
}

/** Parses `sftp.hostKey`, a comma-separated list of fingerprints or public keys. A fingerprint has no type. */
export function pinsIn(setting: string | undefined): KeyId[] {
  return (setting ? setting.split(",") : []).map((pin) => {
    const [, base64] = /\S\s+(AAAA[\w+/=]+)/.exec(pin) ?? [];
    if (base64) return keyIdOf(Buffer.from(base64, "base64"));
    if (!/^\s*SHA256:[\w+/]{43}=?\s*$/.test(pin))
      throw settingError("the setting sftp.hostKey must be a SHA256: fingerprint or a public key");
    return { type: "", fingerprint: pin.trim().replace("=", "") };
  });
}

/** OpenSSH for Windows takes `/dev/null` too. */
function absolute(path: string): string {
  return path === "/dev/null" ? devNull : resolve(path);
}
