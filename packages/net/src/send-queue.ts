import { readFile } from "node:fs/promises";
import type { Socket } from "node:net";

/**
 * The bytes that the kernel holds for a socket and the peer has not yet acknowledged. They can be megabytes, and
 * their draining is the only sign that a slow upload is alive. Node has no call for it, so only Linux gives an answer.
 */
export async function unsentBytes({ localPort, remotePort, remoteFamily }: Socket): Promise<number | undefined> {
  const hex = (port = 0): string => port.toString(16).toUpperCase().padStart(4, "0");
  const table = await readFile(`/proc/self/net/${remoteFamily === "IPv6" ? "tcp6" : "tcp"}`, "latin1").catch(() => "");
  const queued = new RegExp(`: \\w+:${hex(localPort)} \\w+:${hex(remotePort)} \\w+ (\\w+):`).exec(table)?.[1];
  return queued === undefined ? undefined : Number.parseInt(queued, 16);
}

/** On a slow link one write can wait for minutes while the kernel's buffer drains, and that is progress, not a stall. */
export function watchSendQueue(
  socketNow: () => Socket | undefined,
  timeout: number,
  heartbeat: (() => void) | undefined,
): NodeJS.Timeout | undefined {
  if (!timeout) return undefined;
  let last: number | undefined;
  return setInterval(async () => {
    const socket = socketNow();
    const unsent = socket && (await unsentBytes(socket));
    if (unsent !== last && last !== undefined) heartbeat?.();
    last = unsent;
  }, timeout / 4).unref();
}
