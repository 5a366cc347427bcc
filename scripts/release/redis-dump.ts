import type { Redis } from "ioredis";

/** One key: its value under the name of its type, and the milliseconds that it had left to live. */
interface DumpedKey {
  string?: string;
  hash?: Record<string, unknown>;
  list?: unknown[];
  set?: string[];
  /** Each member's score. */
  zset?: Record<string, string>;
  ttl?: number;
}

/** A database by key. */
export type RedisDump = Record<string, DumpedKey>;

/** Text that is JSON is shown as JSON, where that gives the same text back. */
function unpack(text: string): unknown {
  try {
    const value = JSON.parse(text);
    return typeof value === "object" && JSON.stringify(value) === text ? value : text;
  } catch {
    return text;
  }
}

const pack = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));

async function dumpKey(redis: Redis, key: string, type: string): Promise<DumpedKey> {
  if (type === "string") return { string: (await redis.get(key)) ?? "" };
  if (type === "list") return { list: (await redis.lrange(key, 0, -1)).map(unpack) };
  if (type === "set") return { set: await redis.smembers(key) };
  if (type === "hash") {
    const fields = Object.entries(await redis.hgetall(key)).map(([field, text]) => [field, unpack(text)]);
    return { hash: Object.fromEntries(fields) };
  }
  if (type !== "zset") throw new Error(`${key} is a ${type}, which cannot be dumped`);
  const members = await redis.zrange(key, "0", "-1");
  const scores = await Promise.all(members.map(async (member) => [member, await redis.zscore(key, member)]));
  return { zset: Object.fromEntries(scores) };
}

/** Dumps every key but BullMQ's log of events, and the mark that puts off its next check for stalled tasks. */
export async function dumpRedis(redis: Redis): Promise<RedisDump> {
  const dump: RedisDump = {};
  for (const key of (await redis.keys("*")).sort()) {
    if (/^urlop:tasks:(events|stalled-check)$/.test(key)) continue;
    const ttl = await redis.pttl(key);
    dump[key] = { ...(await dumpKey(redis, key, await redis.type(key))), ttl: ttl > 0 ? ttl : undefined };
  }
  return dump;
}

/** Writes a dump into an empty database. */
export async function restoreRedis(redis: Redis, dump: RedisDump): Promise<void> {
  for (const [key, { string, hash = {}, list = [], set = [], zset = {}, ttl }] of Object.entries(dump)) {
    if (string !== undefined) await redis.set(key, string);
    for (const [field, value] of Object.entries(hash)) await redis.hset(key, field, pack(value));
    for (const value of list) await redis.rpush(key, pack(value));
    for (const member of set) await redis.sadd(key, member);
    for (const [member, score] of Object.entries(zset)) await redis.zadd(key, score, member);
    if (ttl) await redis.pexpire(key, ttl);
  }
}
