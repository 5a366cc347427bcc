import type { Socket } from "node:net";
import type { Connection } from "ssh2";

/** What an SFTP channel needs from the connection under it. */
export interface Transport {
  /** Calls back once the client has replied to a ping. Everything that it sent before then has arrived. */
  roundTrip(done: () => void): void;
  /** Calls back when the connection is gone. Returns the function that removes the listener. */
  onClose(listener: () => void): () => void;
  /** Destroys the socket, with no SSH disconnect message. */
  drop(): void;
}

interface Ssh2Protocol {
  ping(): void;
  _handlers: { REQUEST_SUCCESS?: () => void; REQUEST_FAILURE?: () => void };
}

/** Wraps one client's connection. */
export function transportOf(connection: Connection, socket: Socket): Transport {
  // ssh2's server has no public ping, and its public round trips (forwarding, X11) make OpenSSH print warnings.
  const protocol = (connection as unknown as { _protocol: Ssh2Protocol })._protocol;
  const waiting: (() => void)[] = [];
  const onReply = (): void => waiting.shift()?.();
  protocol._handlers.REQUEST_SUCCESS = onReply;
  protocol._handlers.REQUEST_FAILURE = onReply;
  // There is a listener for each channel, and a client may open any number.
  socket.setMaxListeners(0);
  return {
    roundTrip(done: () => void): void {
      if (!socket.writable) return;
      waiting.push(done);
      protocol.ping();
    },
    onClose(listener: () => void): () => void {
      // These run ahead of ssh2's own listeners, after which a write on the channel throws.
      socket.prependListener("end", listener).prependListener("close", listener);
      return () => void socket.off("end", listener).off("close", listener);
    },
    drop: (): void => void socket.destroy(),
  };
}
