import { createDecipheriv, createHash, createHmac } from "node:crypto";
import type { ParsedKey } from "ssh2";
import { typeOf } from "../trust/keys.ts";
import { encodeFields, isPlainType, readFields } from "./fields.ts";
import { damaged, KeyFault, type KeyFile } from "./key-file.ts";
import { keyFromFields } from "./openssh.ts";

/** PuTTYgen's default is 8 MiB, and as many passes as it can do in 0.1 s. Both limits are in KiB. */
const MOST_MEMORY = 512 * 1024;
const MOST_MEMORY_TIMES_PASSES = 4 * 1024 * 1024;
const ARGON2 = { Argon2d: "argon2dAsync", Argon2i: "argon2iAsync", Argon2id: "argon2idAsync" } as const;

type Headers = Map<string, string>;

interface Secrets {
  cipherKey: Buffer;
  iv: Buffer;
  macKey: Buffer;
}

/** Reads a PuTTY key of version 2 or 3, as appendix C of PuTTY's manual describes them. */
export function puttyKey(text: string): KeyFile {
  const headers = headersIn(text);
  const header = (name: string): string => required(headers, name).trim();
  const version = [2, 3].find((each) => headers.has(`PuTTY-User-Key-File-${each}`));
  if (!version) throw new KeyFault("is a PuTTY key of another version than 2 or 3");
  const [type, encryption, mac] = [
    header(`PuTTY-User-Key-File-${version}`),
    header("Encryption"),
    header("Private-MAC"),
  ];
  const publicKey = Buffer.from(header("Public-Lines"), "base64");
  const sealed = Buffer.from(header("Private-Lines"), "base64");
  const comment = required(headers, "Comment");
  const isEncrypted = encryption !== "none";
  if (typeOf(publicKey) !== type || (isEncrypted && (encryption !== "aes256-cbc" || sealed.length % 16)))
    throw damaged();
  if (!isPlainType(type)) throw new KeyFault("is a PuTTY key of another type than RSA, DSA, ECDSA or Ed25519");
  const derive =
    version === 2 ? sha1Secrets : isEncrypted ? argon2Secrets(headers) : async () => split(Buffer.alloc(0));

  return {
    publicKey,
    isEncrypted,
    async open(passphrase, signal) {
      const secrets = await derive(isEncrypted ? passphrase : "", signal);
      const privateKey = isEncrypted ? decrypt(sealed, secrets) : sealed;
      const isSigned = (each: string): boolean =>
        createHmac(version === 2 ? "sha1" : "sha256", secrets.macKey)
          .update(encodeFields(type, encryption, each, publicKey, privateKey))
          .digest("hex") === mac.toLowerCase();
      // Spaces at the end of the comment may be its own, or an editor's.
      if ([comment, comment.trimEnd()].some(isSigned)) return toKey(publicKey, privateKey);
      if (isEncrypted) return undefined;
      throw new KeyFault("is a PuTTY key that was damaged or edited: its MAC does not match");
    },
  };
}

/** The value of a `-Lines` header is the base64 that follows it. */
function headersIn(text: string): Headers {
  const headers: Headers = new Map();
  let current = "";
  for (const line of text.split("\n")) {
    const [, name, value = ""] = /^\s*([\w-]+): ?(.*)/s.exec(line) ?? [];
    current = name ?? current;
    if (name) headers.set(name, name.endsWith("-Lines") ? "" : value);
    else if (current.endsWith("-Lines")) headers.set(current, headers.get(current) + line.trim());
  }
  return headers;
}

function required(headers: Headers, name: string): string {
  const value = headers.get(name);
  if (value === undefined) throw damaged();
  return value;
}

async function sha1Secrets(passphrase: string): Promise<Secrets> {
  const hash = (prefix: Buffer | string): Buffer => createHash("sha1").update(prefix).update(passphrase).digest();
  return {
    cipherKey: Buffer.concat([hash(encodeFields(0)), hash(encodeFields(1))]).subarray(0, 32),
    iv: Buffer.alloc(16),
    macKey: hash("putty-private-key-file-mac-key"),
  };
}

function argon2Secrets(headers: Headers): (passphrase: string, signal?: AbortSignal) => Promise<Secrets> {
  const count = (name: string): number => Number(/^\s*\d+\s*$/.exec(required(headers, `Argon2-${name}`)));
  const [m, t, p] = [count("Memory"), count("Passes"), count("Parallelism")];
  const flavour = required(headers, "Key-Derivation").trim();
  const salt = Buffer.from(required(headers, "Argon2-Salt").trim(), "hex");
  if (!Object.hasOwn(ARGON2, flavour) || t < 1 || p < 1 || m < 8 * p || salt.length < 8) throw damaged();
  if (m > MOST_MEMORY || m * t > MOST_MEMORY_TIMES_PASSES)
    throw new KeyFault(
      `asks Argon2 for ${t} passes over ${m} KiB; the limits are ${MOST_MEMORY} KiB, and ${MOST_MEMORY_TIMES_PASSES} KiB for all passes together`,
    );
  return async (passphrase, signal) => {
    const argon2 = (await import("@noble/hashes/argon2.js"))[ARGON2[flavour as keyof typeof ARGON2]];
    const onProgress = (): void => signal?.throwIfAborted();
    return split(Buffer.from(await argon2(Buffer.from(passphrase), salt, { m, t, p, dkLen: 80, onProgress })));
  };
}

function split(bytes: Buffer): Secrets {
  return { cipherKey: bytes.subarray(0, 32), iv: bytes.subarray(32, 48), macKey: bytes.subarray(48) };
}

function decrypt(sealed: Buffer, { cipherKey, iv }: Secrets): Buffer {
  const decipher = createDecipheriv("aes-256-cbc", cipherKey, iv);
  decipher.setAutoPadding(false);
  return Buffer.concat([decipher.update(sealed), decipher.final()]);
}

function toKey(publicKey: Buffer, privateKey: Buffer): ParsedKey {
  const [shown, secret] = [readFields(publicKey), readFields(privateKey)];
  const type = shown.text();
  if (type === "ssh-rsa") {
    const [e, n] = [shown.bytes(), shown.bytes()];
    const [d, p, q, iqmp] = [secret.bytes(), secret.bytes(), secret.bytes(), secret.bytes()];
    return keyFromFields(type, [n, e, d, iqmp, p, q]);
  }
  if (type === "ssh-ed25519") {
    const point = shown.bytes();
    // The seed is stored as a little-endian number, so zeros at its end may be left out.
    return keyFromFields(type, [point, Buffer.concat([Buffer.concat([secret.bytes()], 32), point])]);
  }
  const fields: Buffer[] = [];
  while (!shown.isAtEnd) fields.push(shown.bytes());
  return keyFromFields(type, [...fields, secret.bytes()]);
}
