import type { Socket } from "node:net";
import type { Connection } from "ssh2";

/** What an SFTP channel needs from the connection under it. */
export interface Line {
  /** Calls back once the client has answered a ping, and so all that it sent before the ping has arrived. */
  roundTrip(done: () => void): void;
  /** Calls back when the connection is gone. Returns the way to stop listening. */
  onClose(listener: () => void): () => void;
  /** Cuts the connection without a goodbye. */
  drop(): void;
}

interface Transport {
  ping(): void;
  _handlers: { REQUEST_SUCCESS?: () => void; REQUEST_FAILURE?: () => void };
}

/** Wraps one client's connection. */
export function lineOf(connection: Connection, socket: Socket): Line {
  // ssh2's server has no public ping, and its public round trips (forwarding, X11) make OpenSSH print warnings.
  const transport = (connection as unknown as { _protocol: Transport })._protocol;
  const waiting: (() => void)[] = [];
  const onReply = (): void => waiting.shift()?.();
  transport._handlers.REQUEST_SUCCESS = onReply;
  transport._handlers.REQUEST_FAILURE = onReply;
  // There is a listener for each channel, and a client may open any number.
  socket.setMaxListeners(0);
  return {
    roundTrip(done: () => void): void {
      if (!socket.writable) return;
      waiting.push(done);
      transport.ping();
    },
    onClose(listener: () => void): () => void {
      // These run ahead of ssh2's own listeners, after which a write on the channel throws.
      socket.prependListener("end", listener).prependListener("close", listener);
      return () => void socket.off("end", listener).off("close", listener);
    },
    drop: (): void => void socket.destroy(),
  };
}
