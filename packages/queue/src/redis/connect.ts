import { amendError, parseUrl, redact, toUrlError, UrlError, type UrlErrorCode, withTimeout } from "@urlop/core";
import type { Redis } from "ioredis";

const CONNECT_LIMIT_MS = 3000;
const SLOWEST_RECONNECT_MS = 1000;

const OUT_OF_MEMORY = /\bOOM command/;
const KNOWN_ERRORS: [RegExp, UrlErrorCode, string?][] = [
  [/^NOAUTH/, "LoginIncorrect", "it wants a password; give it in the URL, or in the option password of JobQueue"],
  [/^WRONGPASS|AUTH|password/, "LoginIncorrect"],
  [/^NOPERM/, "PermissionDenied"],
  [/DB index/, "InvalidUrl", "it has no database of that number"],
  [OUT_OF_MEMORY, "LimitExceeded", "Redis is out of memory; raise its maxmemory"],
  [/certificate|altnames/, "Untrusted"],
  [/Connection is closed|ETIMEDOUT|Protocol error|SSL/, "Connection"],
];

/** Whether Redis refused a command because it is full. */
export function isOutOfMemory(error: unknown): boolean {
  return OUT_OF_MEMORY.test(`${Object(error).message}`);
}

/** How to reach Redis, beyond its URL. */
export interface RedisOptions {
  /** For a URL that has none. */
  password?: string;
  /** For `rediss:`: the authorities to trust, in PEM. */
  ca?: string | Uint8Array;
}

/** A connection to Redis. It has worked once, and from then on reconnects whenever it is lost. */
export interface RedisConnection {
  redis: Redis;
  bullmq: typeof import("bullmq");
  /** The URL, without the password. */
  url: string;
  /** Converts what a command threw to a UrlError. */
  failure(thrown: unknown): UrlError;
}

async function loadPeers(): Promise<[typeof import("bullmq"), { Redis: typeof Redis }]> {
  try {
    return [await import("bullmq"), await import("ioredis")];
  } catch (cause) {
    if (!/MODULE_NOT_FOUND$/.test(Object(cause).code)) throw cause;
    const message =
      "a queue needs BullMQ; install it beside urlop with: npm install bullmq@6 ioredis (with -g if urlop is global)";
    throw new UrlError("Unsupported", message, { cause });
  }
}

/** Connects to Redis, and fails soon if it cannot. */
export async function connectRedis(address: string | URL, options: RedisOptions): Promise<RedisConnection> {
  const { location, password = options.password } = parseUrl(address);
  const { scheme, host, port = 6379, user } = location.origin;
  if (!/^rediss?$/.test(scheme) || !host || !/^\/\d*$/.test(location.path))
    throw new UrlError("InvalidUrl", "invalid URL: a queue is at redis://host:port/database, or at rediss: for TLS");
  const url = location.isRoot ? location.site : location.href;
  const failure = (thrown: unknown): UrlError => {
    const error = toUrlError(thrown);
    const said = redact(error.message, password);
    const [, code = error.code, message = said] = KNOWN_ERRORS.find(([words]) => words.test(said)) ?? [];
    // What ioredis throws holds the command, and that may hold the password.
    return error.url
      ? error
      : amendError(error, { code, url, message: `the queue at ${url}: ${message}`, cause: undefined });
  };

  const [bullmq, ioredis] = await loadPeers();
  const bare = host.replace(/^\[|\]$/g, "");
  let hasWorked = false;
  const redis = new ioredis.Redis({
    host: bare,
    port,
    username: user,
    password,
    db: Number(location.name),
    tls:
      scheme === "rediss"
        ? {
            ca: options.ca && Buffer.from(options.ca),
            servername: /[a-z]/.test(host) && bare === host ? host : undefined,
          }
        : undefined,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: (tries) => (hasWorked ? Math.min(tries * 100, SLOWEST_RECONNECT_MS) : null),
  });
  const refused = new Promise<never>((_, reject) => redis.on("error", reject));
  refused.catch(() => {});
  try {
    const late = new UrlError("Timeout", `no answer within ${CONNECT_LIMIT_MS / 1000} s`);
    await withTimeout(Promise.race([refused, redis.connect().then(() => redis.ping())]), CONNECT_LIMIT_MS, late);
  } catch (error) {
    redis.disconnect();
    throw failure(error);
  }
  hasWorked = true;
  return { redis, bullmq, url, failure };
}
