import { spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { Redis } from "ioredis";
import { SERVERS } from "../debian.ts";

/** Runs some work with an empty Redis on loopback: the one that `npm run test:interop` has unpacked. */
export async function withRedis<T>(work: (url: string, redis: Redis) => Promise<T>): Promise<T> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  const flags = ["--bind", "127.0.0.1", "--port", `${port}`, "--save", ""];
  const server = spawn(`${SERVERS}/usr/bin/redis-server`, flags, { stdio: "ignore" });
  await once(server, "spawn");
  const url = `redis://127.0.0.1:${port}`;
  const redis = new Redis(url).on("error", () => {});
  try {
    await redis.ping();
    return await work(url, redis);
  } finally {
    redis.disconnect();
    server.kill();
  }
}
