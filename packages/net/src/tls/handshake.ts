import type { Duplex } from "node:stream";
import type { TLSSocket } from "node:tls";
import { amendError, toUrlError, UrlError } from "@urlop/core";

/** Resolves at `event`, and rejects if the socket fails or closes first. */
export function handshake(socket: TLSSocket, event: "secure" | "secureConnect"): Promise<void> {
  return new Promise((resolve, reject) => {
    // This listener is never removed, so that a reset before the caller adds its own cannot crash the process.
    socket.on("error", (error) => reject(handshakeFailure(error)));
    socket.once("close", () => reject(closedEarly()));
    socket.once(event, resolve);
  });
}

/** Refuses a stream that is already gone, on which a handshake would wait for ever. */
export function checkOpen(stream: Duplex): void {
  if (stream.destroyed || stream.readableEnded) throw closedEarly("NotConnected");
}

function closedEarly(reason?: UrlError["reason"]): UrlError {
  return new UrlError("Connection", "the connection closed during the TLS handshake", { reason, temporary: true });
}

/** A failed TLS negotiation would fail again, so it is not temporary, unless the connection was cut or corrupted. */
function handshakeFailure(thrown: unknown): UrlError {
  const error = toUrlError(thrown);
  const isDisagreement = /^TLS failed: (?!.*(eof|bad record mac))/.test(error.message);
  return isDisagreement ? amendError(error, { temporary: false }) : error;
}
