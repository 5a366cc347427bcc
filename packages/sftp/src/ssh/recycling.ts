import type { Socket } from "node:net";
import type { Client } from "ssh2";

/** A packet of this size has an ArrayBuffer of its own, rather than a slice of Node's shared pool. */
const MIN_SIZE = 16 * 1024;
/** The `packet_length` and `padding_length` fields. */
const HEADER_SIZE = 5;
/** Enough packets to fill a channel's window. */
const MAX_KEPT = 128;

interface Cipher {
  allocPacket?(payloadSize: number): Buffer;
}

/** Reusable packets for one payload size. */
interface PacketPool {
  size: number;
  header: Buffer;
  free: Buffer[];
}

/**
 * Makes ssh2 reuse the buffer of a data packet once the socket has sent it. Collecting those buffers as garbage costs
 * more than encrypting them. Old bytes then serve as padding, which is safe only under GCM. This does nothing if ssh2's
 * internals have changed.
 */
export function recyclePackets(client: Client, socket: Socket): void {
  const onSent = new WeakMap<ArrayBufferLike, () => void>();
  const write = socket.write.bind(socket);
  socket.write = (...args: unknown[]): boolean => {
    const sent = args.length === 1 && onSent.get(Object(args[0]).buffer);
    return Reflect.apply(write, socket, sent ? [args[0], sent] : args);
  };

  // Each key exchange brings a new cipher.
  client.on("handshake", ({ cs }) => {
    const cipher = (client as { _protocol?: { _cipher?: Cipher } })._protocol?._cipher;
    const allocate = cipher?.allocPacket?.bind(cipher);
    if (!cipher || !allocate || !cs.cipher.includes("-gcm")) return;
    // Flow control cuts packets to any length. Only the longest size is common enough to be worth pooling.
    let pool: PacketPool | undefined;
    cipher.allocPacket = (size) => {
      if (size < (pool?.size ?? MIN_SIZE)) return allocate(size);
      const used = size === pool?.size && pool.free.pop();
      if (pool && used) {
        used.set(pool.header);
        return used;
      }
      const packet = allocate(size);
      if (packet.length !== packet.buffer.byteLength) return packet;
      if (size !== pool?.size) pool = { size, header: Buffer.from(packet.subarray(0, HEADER_SIZE)), free: [] };
      const { free } = pool;
      onSent.set(packet.buffer, () => void (free.length < MAX_KEPT && free.push(packet)));
      return packet;
    };
  });
}
