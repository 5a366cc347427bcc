import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { decodeText, hasCode, toUrlError } from "urlop/plugin";
import { expandHome } from "../config/files.ts";
import { typeOf } from "../trust/keys.ts";
import { damaged, KeyFault, type KeyFile } from "./key-file.ts";
import { openSshKey, openWithSsh2 } from "./openssh.ts";
import { pkcs8Key } from "./pkcs8.ts";
import { puttyKey } from "./putty.ts";

/** An RSA key of 16,384 bits takes 26 KiB in UTF-16. The rest is room for certificates in the same file. */
const LARGEST_FILE = 256 * 1024;

/** Reads a key's file, up to a byte past the limit. A missing file gives undefined. */
export async function readKeyBytes(path: string): Promise<Buffer | undefined> {
  try {
    return await buffer(createReadStream(expandHome(path), { end: LARGEST_FILE }));
  } catch (thrown) {
    const { code, message } = toUrlError(thrown);
    if (code === "NotFound") return undefined;
    throw new KeyFault(`cannot be read: ${message}`);
  }
}

/** Reads a private or public key in any known format. Throws a `KeyFault`. */
export function parseKeyFile(bytes: Uint8Array): KeyFile {
  if (bytes.length > LARGEST_FILE) throw new KeyFault(`is not a private key: it has more than ${LARGEST_FILE} bytes`);
  try {
    const { open, ...file } = byFormat(decodeText(bytes));
    return { ...file, open: open && ((...args) => open(...args).catch(asFault)) };
  } catch (error) {
    return asFault(error);
  }
}

/** The reader of fields blames a server when they end too soon. */
function asFault(error: unknown): never {
  throw hasCode(error, "Parse") ? damaged() : error;
}

function byFormat(text: string): KeyFile {
  if (/^[ \t]*PuTTY-User-Key-File-/m.test(text)) return puttyKey(text);
  const lines = text
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  // OpenSSL may put attributes, certificates or a curve's parameters around the key.
  const begin = lines.findIndex((line) => /^-----BEGIN (\w+ )?PRIVATE KEY-----$/.test(line));
  if (begin < 0) return publicKeyIn(lines);
  const end = lines.indexOf(lines[begin]?.replace("BEGIN", "END") ?? "", begin);
  if (end < 0) throw damaged();
  return pemKey(lines.slice(begin, end + 1));
}

function pemKey(lines: string[]): KeyFile {
  const [block, kind] = [lines.join("\n"), lines[0]?.split(" ")[1]];
  if (kind === "OPENSSH") return openSshKey(Buffer.from(lines.slice(1, -1).join(""), "base64"));
  if (kind === "PRIVATE" || kind === "ENCRYPTED") return pkcs8Key(block, kind === "ENCRYPTED");
  const isEncrypted = lines.some((line) => line.startsWith("DEK-Info:"));
  return { isEncrypted, open: async (passphrase) => openWithSsh2(block, isEncrypted ? passphrase : undefined) };
}

function publicKeyIn(lines: string[]): KeyFile {
  const [first = ""] = lines;
  if (first.includes("BEGIN SSH2 ENCRYPTED PRIVATE KEY"))
    throw new KeyFault("is a key in ssh.com's format; PuTTYgen or ssh-keygen -i converts it");
  if (/^-----BEGIN (\w+ )?(PUBLIC KEY|CERTIFICATE)/.test(first)) return { isEncrypted: false };
  const base64 = first.includes("BEGIN SSH2 PUBLIC KEY")
    ? lines.filter((line, at) => /^[\w+/=]+$/.test(line) && !lines[at - 1]?.endsWith("\\")).join("")
    : /^[\w@.-]+\s+(AAAA[\w+/=]+)/.exec(lines.find((line) => !line.startsWith("#")) ?? "")?.[1];
  const publicKey = Buffer.from(base64 ?? "", "base64");
  if (base64 && /^[\w@.-]{1,64}$/.test(typeOf(publicKey))) return { publicKey, isEncrypted: false };
  throw new KeyFault("is not a private key in OpenSSH's, PuTTY's, the PKCS#8 or the old PEM format");
}
