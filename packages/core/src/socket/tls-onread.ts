import type { OnReadOpts, Socket } from "node:net";

type Internals = Record<symbol, unknown> & { _handle?: { useUserBuffer?(buffer: Uint8Array): void } };

/**
 * Gives `onread` to a TLS socket that was made over another socket. Node takes the option only for one that it dials
 * itself, though the rest works alike, so this sets what the option would. Where Node has changed, it does nothing,
 * and the bytes keep coming as `data` events.
 */
export function adoptOnread(socket: Socket, { buffer, callback }: OnReadOpts): void {
  // Bun and Deno copy some of Node's internals, but not what they do.
  if (process.versions.bun || process.versions.deno) return;
  const internals = socket as unknown as Internals;
  const symbols = Object.getOwnPropertySymbols(socket);
  const [current, next, taker] = ["kBuffer", "kBufferGen", "kBufferCb"].map((name) =>
    symbols.find(({ description }) => description === name),
  );
  const handle = internals._handle;
  if (!current || !next || !taker || internals[current] || !handle?.useUserBuffer || typeof buffer !== "function")
    return;
  // What the stream holds already comes first. Reading it emits it as `data`.
  while (socket.readableLength > 0 && socket.read() !== null);
  const first = buffer();
  Object.assign(internals, { [current]: first, [next]: buffer, [taker]: callback });
  handle.useUserBuffer(first);
}
