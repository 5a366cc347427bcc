// `enc:INNER!/path` keeps files encrypted in any directory that has a URL. Names, sizes and times are not hidden.
//
//   export URLOP_ENC_KEY=$(openssl rand -hex 32)
//   urlop --plugin ./encrypt.ts sync photos 'enc:sftp://host/backup!/photos'
import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import { definePlugin, type NetworkProtocol, settingError, UrlError, type UrlInfo } from "urlop/plugin";

// A stored file is a random nonce, the AES-256-GCM ciphertext, and the authentication tag.
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

type Chunks = AsyncIterable<Uint8Array>;

async function* encrypt(key: Buffer, chunks: Chunks): Chunks {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv("aes-256-gcm", key, nonce);
  yield nonce;
  for await (const chunk of chunks) yield cipher.update(chunk);
  yield Buffer.concat([cipher.final(), cipher.getAuthTag()]);
}

/** The tag is checked at the end, so the bytes can be trusted only once the stream has ended without an error. */
async function* decrypt(key: Buffer, chunks: Chunks): Chunks {
  let decipher: ReturnType<typeof decipherFor> | undefined;
  let pending = Buffer.alloc(0);
  for await (const chunk of chunks) {
    pending = Buffer.concat([pending, chunk]);
    if (!decipher && pending.length >= NONCE_BYTES) {
      decipher = decipherFor(key, pending.subarray(0, NONCE_BYTES));
      pending = pending.subarray(NONCE_BYTES);
    }
    if (!decipher || pending.length <= TAG_BYTES) continue;
    yield decipher.update(pending.subarray(0, -TAG_BYTES));
    pending = pending.subarray(-TAG_BYTES);
  }
  if (!decipher || pending.length < TAG_BYTES) throw new UrlError("Integrity", "is too short to be an encrypted file");
  try {
    decipher.setAuthTag(pending).final();
  } catch (cause) {
    throw new UrlError("Integrity", "is damaged, or was not encrypted with this key", { cause });
  }
}

function decipherFor(key: Buffer, nonce: Buffer) {
  return createDecipheriv("aes-256-gcm", key, nonce, { authTagLength: TAG_BYTES });
}

/**
 * A file's size is that of its plain text. One that is too short to have any is given no size. The store's version is
 * left out, since a get cannot check it.
 */
function withPlainSize({ version: _, ...info }: UrlInfo): UrlInfo {
  if (info.type !== "file" || info.size === undefined) return info;
  const size = info.size - NONCE_BYTES - TAG_BYTES;
  return { ...info, size: size < 0 ? undefined : size };
}

export default definePlugin({
  schemes: ["enc"],
  nested: true,
  settings: { "enc.key": "string" },
  create({ inner, open, settings }) {
    const hex = settings["enc.key"] ?? process.env.URLOP_ENC_KEY ?? "";
    if (!/^[0-9a-f]{64}$/i.test(hex))
      throw settingError("the setting enc.key, or URLOP_ENC_KEY, must be 64 hex digits");
    const key = Buffer.from(hex, "hex");

    // An operator connects on first use, so this does no I/O.
    const store = open(inner);
    const supported = store.supportedOperations();
    const ifSupported = (name: (typeof supported)[number], methods: NetworkProtocol): NetworkProtocol =>
      supported.includes(name) ? methods : {};

    return {
      traits: { concurrency: Number.POSITIVE_INFINITY },
      operationGet: ({ path, signal }) => decrypt(key, store.read(path, { signal })),
      ...ifSupported("put", {
        // urlop makes the partial at this level and renames it, so the store needs no second one.
        operationPut: async ({ path, data, signal }) => store.put(path, encrypt(key, data), { signal, inPlace: true }),
      }),
      ...ifSupported("listChildren", {
        async *operationListChildren({ path, signal }) {
          yield* (await store.listChildren(path, { signal })).map(withPlainSize);
        },
      }),
      ...ifSupported("stat", {
        operationStat: async ({ path, followLinks, signal }) =>
          withPlainSize(await store.stat(path, { followLinks, signal })),
      }),
      ...ifSupported("mkdir", { operationMkDir: async ({ path, signal }) => store.mkdir(path, { signal }) }),
      ...ifSupported("remove", { operationRemove: async ({ path, signal }) => store.remove(path, { signal }) }),
      ...ifSupported("rename", { operationRename: async ({ path, to, signal }) => store.rename(path, to, { signal }) }),
      ...ifSupported("setAttributes", {
        async operationSetAttributes({ path, modified, permissions, size, checkOnly, signal }) {
          if (size !== undefined) throw new UrlError("Unsupported", "an encrypted file cannot be cut or extended");
          if (!checkOnly) await store.setAttributes(path, { modified, permissions }, { signal });
        },
      }),
    };
  },
});
