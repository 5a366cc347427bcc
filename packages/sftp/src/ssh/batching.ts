import type { OnReadOpts, Socket } from "node:net";

const SLABS = 4;
const SLAB_SIZE = 1024 * 1024;
const LEAST_ROOM = 64 * 1024;

/** Sends all that is written in one tick by one system call. ssh2 writes each packet of 32 KiB apart, in up to three. */
export function batchWrites(socket: Socket): void {
  const write = socket.write.bind(socket);
  socket.write = (...words: unknown[]): boolean => {
    if (!socket.writableCorked) {
      socket.cork();
      process.nextTick(() => socket.uncork());
    }
    return Reflect.apply(write, socket, words);
  };
}

/**
 * Reads a socket in large blocks, into memory that is used again. ssh2 keeps what it is handed until a packet is whole
 * or a key exchange is over, neither of which lasts for the megabytes after which a slab comes round again.
 */
export function largeReads(socket: () => Socket): OnReadOpts {
  const slabs: Buffer[] = [];
  let room: Buffer = Buffer.alloc(0);
  return {
    buffer() {
      if (room.length >= LEAST_ROOM) return room;
      room = slabs.length < SLABS ? Buffer.allocUnsafeSlow(SLAB_SIZE) : (slabs.shift() as Buffer);
      slabs.push(room);
      return room;
    },
    callback(count) {
      const chunk = room.subarray(0, count);
      room = room.subarray(count);
      socket().push(chunk);
      return true;
    },
  };
}
