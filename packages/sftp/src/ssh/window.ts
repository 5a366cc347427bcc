import type { Client, ClientChannel } from "ssh2";

const WINDOW = 16 * 1024 * 1024;
const MIN_GRANT = 2 * 1024 * 1024;

/** The private fields of ssh2 that are used here. */
interface Internals {
  _protocol?: { channelWindowAdjust?(channel: number, bytes: number): void };
  incoming?: { window?: number };
  outgoing?: { id?: number; state?: string };
}

/**
 * Enlarges the channel's receive window. ssh2's own allows only 1 MiB per round trip, and SFTP needs no such flow
 * control, since the server sends only what was requested. This does nothing if ssh2's internals have changed.
 */
export function widenWindow(client: Client, channel: ClientChannel): void {
  const protocol = (client as Internals)._protocol;
  const { incoming, outgoing } = channel as Internals;
  if (!protocol?.channelWindowAdjust || incoming?.window === undefined || outgoing?.id === undefined) return;
  const { id } = outgoing;
  channel.on("data", () => {
    const grant = WINDOW - (incoming.window as number);
    if (grant < MIN_GRANT || outgoing.state !== "open") return;
    incoming.window = WINDOW;
    protocol.channelWindowAdjust?.(id, grant);
  });
}
