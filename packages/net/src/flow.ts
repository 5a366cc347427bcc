// Where the flow of a socket's input is not as on Node.
import type { Duplex, Readable } from "node:stream";
import type { TLSSocket } from "node:tls";

interface Handle {
  readStart(): number;
  readStop(): number;
  /** Under Deno, the TCP handle below a TLS one. */
  _nativeTcpHandle?: Handle;
}

/**
 * Makes a new socket keep what arrives until someone reads it. Bun sets it flowing at once, which drops a greeting that
 * comes before the first listener.
 */
export function holdInput(socket: Readable): void {
  // After `pause()`, a `data` listener would no longer start the flow.
  if (socket.readableFlowing && socket.listenerCount("data") === 0) Object.assign(socket, { readableFlowing: null });
}

/** Call it when the handshake is over. */
export function mendTlsFlow(socket: TLSSocket, below: Duplex): void {
  holdInput(socket);
  // Bun also gives the encrypted bytes to the socket below, where they would pile up.
  if (process.versions.bun) below.resume();
  // A paused TLS socket of Deno's goes on reading into memory, and loses its end. So the TCP socket is paused instead.
  const handle = (socket as { _handle?: Handle })._handle;
  const tcp = handle?._nativeTcpHandle;
  if (!handle || !tcp) return;
  const unpause = handle.readStart.bind(handle);
  Object.assign(handle, { readStart: () => tcp.readStart(), readStop: () => tcp.readStop() });
  // Data that came with the handshake may have paused it already.
  unpause();
}
