import type { Socket } from "node:net";
import type { Client } from "ssh2";

/** A packet this long has memory of its own, and is not a part of Node's pool. */
const LEAST_SIZE = 16 * 1024;
/** A packet's length, and that of its padding. */
const HEAD_SIZE = 5;
/** Enough for a channel's window. */
const MOST_KEPT = 128;

interface Cipher {
  allocPacket?(payloadSize: number): Buffer;
}

/** The packets for one size of payload. */
interface Stock {
  size: number;
  head: Buffer;
  free: Buffer[];
}

/**
 * Has ssh2 use a packet of file data again once the socket has sent it. Left to the garbage collector, they cost more
 * than the cipher does. Old bytes then serve as padding, which is safe only under GCM. Where ssh2 is laid out otherwise,
 * nothing changes.
 */
export function recyclePackets(client: Client, socket: Socket): void {
  const onSent = new WeakMap<ArrayBufferLike, () => void>();
  const write = socket.write.bind(socket);
  socket.write = (...words: unknown[]): boolean => {
    const sent = words.length === 1 && onSent.get(Object(words[0]).buffer);
    return Reflect.apply(write, socket, sent ? [words[0], sent] : words);
  };

  // Each key exchange brings a new cipher.
  client.on("handshake", ({ cs }) => {
    const cipher = (client as { _protocol?: { _cipher?: Cipher } })._protocol?._cipher;
    const allocate = cipher?.allocPacket?.bind(cipher);
    if (!cipher || !allocate || !cs.cipher.includes("-gcm")) return;
    // A window cuts packets to any length, so only the longest, which is the usual one, is worth keeping.
    let stock: Stock | undefined;
    cipher.allocPacket = (size) => {
      if (size < (stock?.size ?? LEAST_SIZE)) return allocate(size);
      const used = size === stock?.size && stock.free.pop();
      if (stock && used) {
        used.set(stock.head);
        return used;
      }
      const packet = allocate(size);
      if (packet.length !== packet.buffer.byteLength) return packet;
      if (size !== stock?.size) stock = { size, head: Buffer.from(packet.subarray(0, HEAD_SIZE)), free: [] };
      const { free } = stock;
      onSent.set(packet.buffer, () => void (free.length < MOST_KEPT && free.push(packet)));
      return packet;
    };
  });
}
