import { once } from "node:events";
import type { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { background, FOLDER, run, shell } from "./processes.ts";

export const ROUND_TRIP_MS = 40;
export const NEAR = "127.0.0.1";
/** The same servers, a round trip away. */
export const FAR = "10.77.0.2";

/** Brings up the benchmark's own network namespace, which has no way out. */
export async function startNetwork(): Promise<void> {
  await run(["cc", "-O2", "-o", `${FOLDER}/mirror`, fileURLToPath(new URL("mirror.c", import.meta.url))]);
  const mirror = background([`${FOLDER}/mirror`, "far", `${ROUND_TRIP_MS / 2}`]);
  const [answer] = await Promise.race([once(mirror.stdout as Readable, "data"), once(mirror, "exit")]);
  if (`${answer}` !== "ready\n") throw new Error("The benchmark needs /dev/net/tun.");
  await shell(`
    ip link set lo up
    ip address add 10.77.0.1 peer ${FAR} dev far
    ip link set far mtu 9000 txqueuelen 10000 up
    echo 1 > /proc/sys/net/ipv4/tcp_no_metrics_save`);
}
