import type { Client, ClientChannel } from "ssh2";

const WINDOW = 16 * 1024 * 1024;
const LEAST_GRANT = 2 * 1024 * 1024;

/** The parts of ssh2 that it does not declare. */
interface Internals {
  _protocol?: { channelWindowAdjust?(channel: number, bytes: number): void };
  incoming?: { window?: number };
  outgoing?: { id?: number; state?: string };
}

/**
 * Lets the server send far ahead. ssh2's own window carries 1 MiB in a round trip, and SFTP has no need of one: the
 * server sends only what was asked for. Where ssh2 is laid out otherwise, its window stays.
 */
export function widenWindow(client: Client, channel: ClientChannel): void {
  const protocol = (client as Internals)._protocol;
  const { incoming, outgoing } = channel as Internals;
  if (!protocol?.channelWindowAdjust || incoming?.window === undefined || outgoing?.id === undefined) return;
  const { id } = outgoing;
  channel.on("data", () => {
    const grant = WINDOW - (incoming.window as number);
    if (grant < LEAST_GRANT || outgoing.state !== "open") return;
    incoming.window = WINDOW;
    protocol.channelWindowAdjust?.(id, grant);
  });
}
