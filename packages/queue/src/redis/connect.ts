import {
  amendError,
  hasCode,
  parseUrl,
  redact,
  toUrlError,
  UrlError,
  type UrlErrorCode,
  withTimeout,
} from "@urlop/core";
import type { Redis } from "ioredis";

const CONNECT_LIMIT_MS = 3000;
const SLOWEST_RECONNECT_MS = 1000;

const OUT_OF_MEMORY = /\bOOM command/;
const KNOWN_ERRORS: [RegExp, UrlErrorCode, string?][] = [
  [/^NOAUTH/, "LoginIncorrect", "it wants a password; give it in the URL, or in the option password of JobQueue"],
  [/^WRONGPASS|AUTH|password/, "LoginIncorrect"],
  [/NOPERM|user executing the script|ACL failure/, "PermissionDenied"],
  [/unknown (Redis )?command/i, "Unsupported"],
  [/READONLY|UNBLOCKED|MASTERDOWN/, "Connection", "it is a replica, and the queue needs the address of the primary"],
  [/^LOADING/, "Connection", "it is still loading its data"],
  [/DB index/, "InvalidUrl", "it has no database of that number"],
  [OUT_OF_MEMORY, "LimitExceeded", "Redis is out of memory; raise its maxmemory"],
  [/certificate|altnames/, "Untrusted"],
  [/Connection is closed|ETIMEDOUT|Protocol error|SSL/, "Connection"],
];

/** Redis says these before a command has changed anything, during a failover or a restart. */
const NOT_READY = /\b(READONLY|UNBLOCKED|MASTERDOWN|LOADING|NOREPLICAS)\b/;
/** What ioredis is to do about an error. */
const [RECONNECT, RECONNECT_AND_RESEND] = [1, 2] as const;
/** It writes nothing, but Redis refuses it wherever it would refuse a write. */
const WRITE_PROBE = `
local reply = redis.pcall('UNLINK', KEYS[1])
return type(reply) == 'table' and reply.err`;

/** The key that probes use. No job has its id. */
export const PROBE_KEY = "urlop:job:probe";

/** Whether waiting will not mend an error: the login was refused, or a command is forbidden or unknown. */
export function isLasting(error: UrlError): boolean {
  return hasCode(error, "LoginIncorrect", "PermissionDenied", "Unsupported");
}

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
  /** Whether its user may run INFO, which BullMQ otherwise insists on. */
  hasInfo: boolean;
  /** How often it has been lost. After that it may lead to another server, which lacks the latest writes. */
  readonly losses: number;
  /** Why Redis takes no writes just now, if it does not. */
  probe(): Promise<UrlError | undefined>;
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
  // An address that has only ever led to a replica is a mistake, which is not waited out.
  let [hasWorked, wasPrimary, losses] = [false, false, 0];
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
    // That check needs INFO. A command that meets LOADING is sent again instead.
    enableReadyCheck: false,
    // After a failover, a new connection to the same address leads to the new primary.
    reconnectOnError: ({ message }) =>
      hasWorked && NOT_READY.test(message) && (wasPrimary ? RECONNECT_AND_RESEND : RECONNECT),
    retryStrategy: (tries) => (hasWorked ? Math.min(tries * 100, SLOWEST_RECONNECT_MS) : null),
  });
  const refused = new Promise<never>((_, reject) => redis.on("error", reject));
  refused.catch(() => {});
  const probe = async (): Promise<UrlError | undefined> => {
    const refusal = await redis.eval(WRITE_PROBE, 1, PROBE_KEY).catch((error: Error) => error.message);
    wasPrimary ||= !/READONLY|MASTERDOWN/.test(`${refusal}`);
    return refusal ? failure(new Error(`${refusal}`)) : undefined;
  };
  // INFO is answered even while Redis is loading its data.
  const greet = async (): Promise<boolean> => {
    await redis.connect();
    const hasInfo = await redis.info("server").then(Boolean, (error: unknown) => {
      if (!hasCode(failure(error), "PermissionDenied", "Unsupported")) throw error;
      return false;
    });
    await probe();
    return hasInfo;
  };
  try {
    const late = new UrlError("Timeout", `no answer within ${CONNECT_LIMIT_MS / 1000} s`);
    const hasInfo = (await withTimeout(Promise.race([refused, greet()]), CONNECT_LIMIT_MS, late)) === true;
    hasWorked = true;
    redis.on("close", () => losses++);
    return {
      redis,
      bullmq,
      url,
      hasInfo,
      get losses() {
        return losses;
      },
      probe,
      failure,
    };
  } catch (error) {
    redis.disconnect();
    throw failure(error);
  }
}
