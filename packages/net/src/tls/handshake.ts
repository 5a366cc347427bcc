import type { Duplex } from "node:stream";
import type { TLSSocket } from "node:tls";
import { toUrlError, UrlError } from "@urlop/core";

/** Resolves at `event`, and rejects if the socket fails or closes first. */
export function handshake(socket: TLSSocket, event: "secure" | "secureConnect"): Promise<void> {
  return new Promise((resolve, reject) => {
    // It stays for the socket's life, so that a reset before the caller listens cannot end the process.
    socket.on("error", (error) => reject(tlsFailure(error, true)));
    socket.once("close", () => reject(closedEarly()));
    socket.once(event, resolve);
  });
}

/** Refuses a stream that is already gone, on which a handshake would wait for ever. */
export function checkOpen(stream: Duplex): void {
  if (stream.destroyed || stream.readableEnded) throw closedEarly();
}

function closedEarly(): UrlError {
  return new UrlError("Connection", "the connection closed during the TLS handshake", { temporary: true });
}

/** Makes a UrlError of a socket's error, with OpenSSL's reason in plain words. After a good handshake, it may pass. */
export function tlsFailure(thrown: unknown, isInHandshake = false): UrlError {
  const { code = "", reason } = Object(thrown) as { code?: string; reason?: string };
  if (thrown instanceof UrlError || !/^ERR_SSL_|^EPROTO$/.test(code)) return toUrlError(thrown);
  const why = reason ?? /SSL routines:[^:]*:([^:]+)/.exec(`${thrown}`)?.[1] ?? code;
  if (/alert.*(certificate|unknown ca|access denied)/.test(why)) {
    return new UrlError(
      "LoginIncorrect",
      `the peer wants a client certificate that it trusts (${why}); see tls.certFile`,
      { cause: thrown },
    );
  }
  const hint = /wrong version number|packet length too long/.test(why)
    ? "; the other side sent something that is not TLS"
    : "";
  const temporary = !isInHandshake || /eof|bad record mac/.test(why);
  return new UrlError("Connection", `TLS failed: ${why}${hint}`, { cause: thrown, temporary });
}
