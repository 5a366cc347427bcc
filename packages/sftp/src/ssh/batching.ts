import type { OnReadOpts, Socket } from "node:net";

const SLABS = 4;
const SLAB_SIZE = 1024 * 1024;
const MIN_ROOM = 64 * 1024;

/** Sends all the writes of one tick in one system call. ssh2 makes up to three writes for each 32 KiB packet. */
export function batchWrites(socket: Socket): void {
  const write = socket.write.bind(socket);
  socket.write = (...args: unknown[]): boolean => {
    if (!socket.writableCorked) {
      socket.cork();
      process.nextTick(() => socket.uncork());
    }
    return Reflect.apply(write, socket, args);
  };
}

/**
 * Reads a socket in large blocks, into a ring of reused slabs. ssh2 holds on to a chunk only until its packet is
 * complete or a key exchange ends, which is long before the ring's megabytes wrap around.
 */
export function largeReads(push: (chunk: Buffer) => void): OnReadOpts {
  const slabs: Buffer[] = [];
  let room: Buffer = Buffer.alloc(0);
  return {
    buffer() {
      if (room.length >= MIN_ROOM) return room;
      room = slabs.length < SLABS ? Buffer.allocUnsafeSlow(SLAB_SIZE) : (slabs.shift() as Buffer);
      slabs.push(room);
      return room;
    },
    callback(count) {
      const chunk = room.subarray(0, count);
      room = room.subarray(count);
      push(chunk);
      return true;
    },
  };
}
