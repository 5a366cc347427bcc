// A key may be text in a setting, or in a format that ssh cannot read. So keys stay in this process, which is ssh's agent.
import { sign } from "node:crypto";
import { connect } from "node:net";
import type { Duplex } from "node:stream";
import type { ParsedKey } from "ssh2";
import { encodeFields } from "../keys/fields.ts";
import { encodePacket, PacketReader } from "../wire/packet.ts";

/** The message types of the agent protocol, whose framing is the same as SFTP's. */
const MESSAGE = { failure: 5, listKeys: 11, keys: 12, sign: 13, signature: 14 };
/** The digests of RSA signatures, by the flags of the request. */
const RSA_DIGESTS: Record<number, string> = { 2: "256", 4: "512" };
const CURVE_DIGESTS: Record<string, string> = { nistp256: "sha256", nistp384: "sha384", nistp521: "sha512" };

/** A key or a certificate that the agent offers. */
export interface AgentKey {
  publicKey: Buffer;
  /** The name under which the user's agent has the private key, if it does. */
  heldAs?: Buffer;
  /** Opens the private key's file. It is called only once the server has accepted the key. */
  open(): Promise<ParsedKey | undefined>;
}

/** Serves one client. Only `keys` are listed, and what this process cannot do goes to the user's agent at `upstream`. */
export async function serveAgent(client: Duplex, keys: AgentKey[], upstream: string | undefined): Promise<void> {
  const other = upstream
    ? connect(upstream)
        .on("error", () => {})
        .unref()
    : undefined;
  const replies = other && messagesFrom(other);
  const failure = encodePacket(MESSAGE.failure, []);
  const forward = async (request: Buffer): Promise<Buffer> => {
    other?.write(request);
    return (await replies?.next())?.value ?? failure;
  };
  const signWith = async (wanted: Buffer, data: Buffer, flags: number): Promise<Buffer> => {
    const key = keys.find(({ publicKey }) => publicKey.equals(wanted));
    const reply = key?.heldAs && (await forward(encodePacket(MESSAGE.sign, [key.heldAs, data, flags])));
    if (reply && readerOf(reply).type === MESSAGE.signature) return reply;
    const opened = await key?.open();
    return opened ? encodePacket(MESSAGE.signature, [signature(opened, data, flags)]) : failure;
  };
  client.on("close", () => other?.destroy());

  for await (const request of messagesFrom(client)) {
    const reader = readerOf(request);
    if (reader.type === MESSAGE.listKeys)
      client.write(encodePacket(MESSAGE.keys, [keys.length, ...keys.flatMap(({ publicKey }) => [publicKey, "urlop"])]));
    else if (reader.type === MESSAGE.sign)
      client.write(await signWith(reader.bytes(), reader.bytes(), reader.uint32()));
    else client.write(await forward(request));
  }
}

const readerOf = (message: Buffer): PacketReader => new PacketReader(message.subarray(4));

/** Each whole message with its length, until the stream ends or fails. */
async function* messagesFrom(stream: Duplex): AsyncGenerator<Buffer, undefined> {
  let bytes = Buffer.alloc(0);
  try {
    for await (const chunk of stream) {
      bytes = Buffer.concat([bytes, chunk]);
      while (bytes.length >= 4 && bytes.length >= 4 + bytes.readUInt32BE()) {
        const end = 4 + bytes.readUInt32BE();
        yield bytes.subarray(0, end);
        bytes = bytes.subarray(end);
      }
    }
  } catch {
    // An agent that has gone away has no keys.
  }
}

function signature(key: ParsedKey, data: Buffer, flags: number): Buffer {
  const signed = (digest: string | null): Buffer =>
    sign(digest, data, { key: key.getPrivatePEM(), dsaEncoding: "ieee-p1363" });
  const rsaBits = key.type === "ssh-rsa" && RSA_DIGESTS[flags & 6];
  if (rsaBits) return encodeFields(`rsa-sha2-${rsaBits}`, signed(`sha${rsaBits}`));
  const curveDigest = CURVE_DIGESTS[key.type.replace("ecdsa-sha2-", "")];
  if (!curveDigest) return encodeFields(key.type, signed(key.type === "ssh-ed25519" ? null : "sha1"));
  const both = signed(curveDigest);
  const halves = [both.subarray(0, both.length / 2), both.subarray(both.length / 2)];
  return encodeFields(key.type, encodeFields(...halves.map(asMpint)));
}

/** A positive number as SSH writes it: with a leading zero only where the top bit is set. */
function asMpint(bytes: Buffer): Buffer {
  const digits = bytes.subarray(bytes.findIndex(Boolean));
  return (digits[0] as number) & 0x80 ? Buffer.concat([Buffer.of(0), digits]) : digits;
}
