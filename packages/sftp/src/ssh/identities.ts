import { policyOf, settingError } from "urlop/plugin";
import { expandHome, inSshFolder } from "../config/files.ts";
import { type Hop, optionOf } from "../config/hop.ts";
import { isNone } from "../config/keywords.ts";
import { isPlainType } from "../keys/fields.ts";
import { ForeignKey, KeyFault } from "../keys/key-file.ts";
import { parseKeyFile, readKeyBytes } from "../keys/parse.ts";
import type { SftpContext } from "../manifest.ts";
import { typeOf } from "../trust/keys.ts";
import { Agent } from "./agent.ts";
import type { NamedKey } from "./secrets.ts";

const DEFAULT_KEYS = ["id_rsa", "id_ecdsa", "id_ecdsa_sk", "id_ed25519", "id_ed25519_sk"];

/** A key that may be offered to a server. */
export interface Identity {
  name: string;
  /** Who chose it: a setting, the config, or nobody. */
  source: "setting" | "config" | "default" | "agent";
  /** Undefined if only the passphrase can tell. */
  publicKey?: Buffer;
  /** The private key's file. */
  file?: NamedKey;
  /** The agent, if that holds it. */
  agent?: Agent;
}

type Settings = SftpContext["settings"];
type KeyPath = { path: string; source: Identity["source"] };
type Skip = (name: string, why: string) => void;

/** The keys that the settings give. Throws a setting's error for one that is missing or is no key. */
export async function givenIdentities(settings: Settings): Promise<Identity[]> {
  const text = settings["sftp.privateKey"] as string | Uint8Array | undefined;
  const path = settings["sftp.identityFile"];
  const blame =
    (name: string) =>
    (error: unknown): never => {
      throw error instanceof KeyFault ? settingError(`${name} ${error.message}`) : error;
    };
  const given = text
    ? [await identityIn("sftp.privateKey", Buffer.from(text), "setting").catch(blame("sftp.privateKey"))]
    : [];
  if (!path) return given;
  const found = await identitiesAt(path, "setting").catch(blame(path));
  if (found.length === 0) throw settingError(`cannot read ${path}: no such file or directory`);
  return [...given, ...found];
}

/**
 * Every key to offer, in order. Named keys come before the agent's others, which could use up the server's tries.
 * `skip` is told of each key that is left out.
 */
export async function identitiesFor(hop: Hop, settings: Settings, given: Identity[], skip: Skip): Promise<Identity[]> {
  const mayUseFile = usableSources(settings);
  const onlyNamed = optionOf(hop, "identitiesonly") === "yes";
  const socket = settings["sftp.agent"] ?? agentSocket(hop, mayUseFile.default, mayUseFile.config);
  const agent = socket ? new Agent(socket) : undefined;
  // A file that may not be used still says which of the agent's keys is meant.
  const paths = keyPaths(hop, given.length > 0).filter(({ source }) => mayUseFile[source] || (agent && onlyNamed));
  const files = [...given.map((each) => ({ ...each })), ...(await readAll(paths, skip))];

  const held = await agent?.publicKeys();
  if (agent && !held) skip("the agent", "does not answer");
  const others = (held ?? []).flatMap((publicKey, at): Identity[] => {
    const known = files.find((each) => each.publicKey?.equals(publicKey));
    if (known) known.agent = agent;
    return known || onlyNamed ? [] : [{ name: `the agent's key ${at + 1}`, source: "agent", publicKey, agent }];
  });

  const usable = [...files, ...others].flatMap((identity): Identity[] => {
    const { name, source } = identity;
    if (!mayUseFile[source]) return identity.agent ? [{ ...identity, file: undefined }] : [];
    if (identity.file || identity.agent || isForeign(identity)) return [identity];
    const why = "is a public key, whose private key is not in the agent";
    if (source === "setting") throw settingError(`${name} ${why}; give the private key instead`);
    skip(name, why);
    return [];
  });
  const placeInAgent = ({ publicKey }: Identity): number => held?.findIndex((each) => publicKey?.equals(each)) ?? -1;
  return usable.sort(
    (one, other) => rank(one) - rank(other) || (one.agent && other.agent ? placeInAgent(one) - placeInAgent(other) : 0),
  );
}

/** Whose choice of a key's file counts. */
function usableSources(settings: Settings): Record<Identity["source"], boolean> {
  const localKeys = settings["sftp.localKeys"];
  // Under a policy there is a config only if the registry has named one, and so asked for its keys.
  return { setting: true, config: localKeys !== false, default: localKeys ?? !policyOf(settings), agent: false };
}

/** The files that the config names, or else the default ones. */
function keyPaths(hop: Hop, hasGivenKey: boolean): KeyPath[] {
  const named = hop.options.get("identityfile") ?? [];
  const allowsDsa = /^(?!-).*ssh-dss/.test(optionOf(hop, "pubkeyacceptedalgorithms") ?? "");
  const defaults = named.length > 0 || hasGivenKey ? [] : [...DEFAULT_KEYS, ...(allowsDsa ? ["id_dsa"] : [])];
  return [
    ...[...(hop.options.get("certificatefile") ?? []), ...named]
      .filter((path) => !isNone(path))
      .map((path): KeyPath => ({ path, source: "config" })),
    ...defaults.map((name): KeyPath => ({ path: inSshFolder(name), source: "default" })),
  ];
}

async function readAll(paths: KeyPath[], skip: Skip): Promise<Identity[]> {
  const all: Identity[] = [];
  for (const { path, source } of paths) {
    try {
      const found = await identitiesAt(path, source);
      if (found.length === 0 && source === "config") skip(path, "cannot be read");
      all.push(...found);
    } catch (error) {
      if (!(error instanceof KeyFault)) throw error;
      skip(path, error.message);
    }
  }
  return all;
}

/** Whether only the system's ssh can log in with it: a certificate or a hardware key. */
export function isForeign({ publicKey }: Identity): boolean {
  return publicKey !== undefined && !isPlainType(typeOf(publicKey));
}

function rank(identity: Identity): number {
  const { source, agent, publicKey } = identity;
  if (source === "setting") return 0;
  // A key that cannot be offered without its passphrase waits for the agent, which may well hold it.
  if (source === "config" && publicKey) return isForeign(identity) ? 3 : agent ? 1 : 2;
  if (isForeign(identity)) return 8;
  if (agent) return source === "default" ? 4 : 5;
  return source === "config" ? 6 : 7;
}

function agentSocket(hop: Hop, usesLocalKeys: boolean, usesConfigKeys: boolean): string | undefined {
  const named = optionOf(hop, "identityagent");
  if (named === undefined) return usesLocalKeys ? process.env.SSH_AUTH_SOCK : undefined;
  if (named === "none" || !usesConfigKeys) return undefined;
  return named === "SSH_AUTH_SOCK" || named.startsWith("$") ? process.env[named.replace("$", "")] : expandHome(named);
}

/** The key in a file, and its certificate. As in OpenSSH, `PATH.pub` stands in for a public key that the file does not show. */
async function identitiesAt(path: string, source: Identity["source"]): Promise<Identity[]> {
  const beside = async (name: string): Promise<Identity | undefined> => {
    const bytes = await readKeyBytes(name).catch(() => undefined);
    return bytes && identityIn(name, bytes, source).catch(() => undefined);
  };
  const bytes = await readKeyBytes(path);
  const identity = bytes ? await identityIn(path, bytes, source) : await beside(`${path}.pub`);
  if (!identity) return [];
  if (identity.file) identity.publicKey ??= (await beside(`${path}.pub`))?.publicKey;
  const certificate = await beside(`${path}-cert.pub`);
  return certificate ? [identity, certificate] : [identity];
}

async function identityIn(name: string, bytes: Uint8Array, source: Identity["source"]): Promise<Identity> {
  const file = { ...parseKeyFile(bytes), name, bytes };
  const opened = file.isEncrypted ? undefined : await file.open?.("").catch(unlessForeign);
  return { name, source, publicKey: opened?.getPublicSSH() ?? file.publicKey, file: file.open && file };
}

/** Such a key matters only once it is needed. */
function unlessForeign(error: unknown): undefined {
  if (!(error instanceof ForeignKey)) throw error;
}
