import { resolve } from "node:path";
import type { ParsedKey } from "ssh2";
import { decodeText, settingError } from "urlop/plugin";
import { expandHome } from "../config/files.ts";
import { optionOf } from "../config/hop.ts";
import { isNone } from "../config/keywords.ts";
import { isPlainType } from "../keys/fields.ts";
import { ForeignKey, KeyFault } from "../keys/key-file.ts";
import type { Identity } from "../ssh/identities.ts";
import { wrongPassphrase } from "../ssh/refusals.ts";
import type { NamedKey } from "../ssh/secrets.ts";
import { typeOf } from "../trust/keys.ts";
import { type AgentKey, serveAgent } from "./agent.ts";
import type { Callbacks } from "./callbacks.ts";
import { isCertificate, plainKeyOf } from "./certificate.ts";
import type { LoginStep } from "./login-step.ts";
import { configPath } from "./quoting.ts";

/** The ways in which ssh logs in as this machine or its user, other than by a key that urlop has found. */
const NO_LOCAL_LOGINS = [
  "GSSAPIAuthentication no",
  "GSSAPIKeyExchange no",
  "HostbasedAuthentication no",
  "PKCS11Provider none",
];

/**
 * The config lines by which ssh finds the keys of a login. They are the built-in transport's keys, served by an agent in
 * this process. ssh reads a key's file only where nothing else can, as for a hardware key.
 */
export async function keyLines(step: LoginStep, callbacks: Callbacks): Promise<string[]> {
  const { hop, identities, context } = step;
  const { folder } = callbacks;
  const served: AgentKey[] = [];
  const lines: string[] = [];
  for (const identity of identities) {
    const key = await agentKeyFor(identity, step);
    if (key) served.push(key);
    else lines.push(fileLine(identity));
    // Under IdentitiesOnly, ssh takes from an agent only the keys that have a file.
    if (key && identity.source !== "agent") {
      const text = `${typeOf(key.publicKey)} ${key.publicKey.toString("base64")}\n`;
      lines.push(`IdentityFile ${configPath(await folder.write("key.pub", text))}`);
    }
  }
  const usesLocalLogins = context.settings["sftp.localKeys"] !== false;
  // A public key in the config may pick one of a smart card's.
  if (usesLocalLogins && !isNone(optionOf(hop, "pkcs11provider") ?? "none"))
    lines.push(...(hop.options.get("identityfile") ?? []).map((path) => `IdentityFile ${configPath(path)}`));
  const upstream = identities.find(({ agent }) => agent)?.agent?.socket;
  const socket = await callbacks.serving("agent", (client) => serveAgent(client, served, upstream));
  return [
    `IdentityAgent ${configPath(socket)}`,
    // Without any IdentityFile, ssh would read the default keys in the home that the password file gives.
    "IdentityFile none",
    ...lines,
    ...(usesLocalLogins ? [] : NO_LOCAL_LOGINS),
  ];
}

/** How the agent offers an identity, or nothing if ssh must read its file. */
async function agentKeyFor(identity: Identity, step: LoginStep): Promise<AgentKey | undefined> {
  const publicKey = await publicKeyOf(identity, step);
  if (!publicKey) return undefined;
  const isOwnSigner = identity.agent || identity.file;
  const signer = isOwnSigner ? identity : step.identities.find((each) => each.publicKey?.equals(plainKeyOf(publicKey)));
  if (!signer || (!signer.agent && (!signer.file || (await isForSshAlone(signer.file))))) return undefined;
  return { publicKey, heldAs: signer.agent && signer.publicKey, open: () => open(signer, step) };
}

/** An encrypted PEM file shows its public key only when it is opened. Only a key from the settings is worth a question. */
async function publicKeyOf(identity: Identity, step: LoginStep): Promise<Buffer | undefined> {
  const { file, agent, source, publicKey } = identity;
  const opened =
    file && !file.publicKey && !agent ? await step.secrets.openUnasked(file).catch(() => undefined) : undefined;
  const known = opened?.getPublicSSH() ?? publicKey;
  return known ?? (source === "setting" ? (await open(identity, step))?.getPublicSSH() : undefined);
}

async function open({ name, source, file }: Identity, step: LoginStep): Promise<ParsedKey | undefined> {
  if (!file) return undefined;
  try {
    const key = await step.secrets.open(file);
    if (key) return key;
    if (source === "setting") throw wrongPassphrase(name);
    step.lockedKeys.add(name);
  } catch (error) {
    if (!(error instanceof KeyFault)) throw error;
    if (source === "setting") throw settingError(`${name} ${error.message}`);
  }
  return undefined;
}

async function isForSshAlone({ publicKey, bytes, open }: NamedKey): Promise<boolean> {
  if (publicKey && !isPlainType(typeOf(publicKey))) return true;
  // A file in OpenSSH's format tells this at once, where another would first derive a key from the empty passphrase.
  if (!decodeText(bytes).includes("OPENSSH PRIVATE KEY")) return false;
  return (await open?.("").catch((error: unknown) => error)) instanceof ForeignKey;
}

function fileLine({ name, file, publicKey }: Identity): string {
  if (name === "sftp.privateKey")
    throw settingError(
      "only the system's ssh can use this kind of key, and only from a file; give the setting sftp.identityFile",
    );
  const keyword = !file && isCertificate(publicKey) ? "CertificateFile" : "IdentityFile";
  return `${keyword} ${configPath(resolve(expandHome(name)))}`;
}
