import type { RateLimiter } from "../rate/limiter.ts";
import type { BuiltInSettings } from "./built-in.ts";

/** Settings, under the same names as the command's `-o key=value`. A number is in milliseconds or bytes. */
export interface Settings extends BuiltInSettings {
  /** The most connections to one host. The default is 8. */
  connections?: number | string;
  /** The most ranges that one large file is moved in at once, from or to a distant host. The default is 4. */
  ranges?: number | string;
  /** How long a request may go without progress; 0 is for ever. The default is `"30s"`. */
  timeout?: number | string;
  /** How long temporary errors are retried; 0 is not at all. The default is `timeout`, or `"30s"` where that is 0. */
  retryFor?: number | string;
  /** How long an unused connection stays open. The default is `"10s"`. */
  idleTime?: number | string;
  /** The most that `get` holds in memory. The default is `"256M"`. */
  getLimit?: number | string;
  /** The most that the paused `read` streams of a process keep in the temporary folder. The default is `"256M"`. */
  spoolLimit?: number | string;
  /** Whether a transfer checks the bytes it moved against the sizes that servers report. The default is `true`. */
  checkSize?: boolean | string;
  /** How long listings are kept and reused. The default is 0: not at all. */
  cacheTime?: number | string;
  /** A `socks5:`, `http:`, `https:` or `ftp:` URL, with a login if it needs one. Empty means none. */
  proxy?: string;
  /** Hosts that are reached without the proxy, written as in `NO_PROXY`. */
  noProxy?: string;
  /** Bytes a second in each direction, shared by all in the registry that has the same limit. 0 is no limit. */
  limitRate?: number | string;
  /** As `limitRate`, for each host. */
  limitHostRate?: number | string;
  /** As `limitRate`, for each file. */
  limitTransferRate?: number | string;
  /** A limit above those three, which can be shared and changed while work runs. */
  rateLimiter?: RateLimiter | null;
  /** The settings of other plugins. */
  [key: `${string}.${string}`]: unknown;
}

/** Settings after the cascade: checked, converted from text, and with the defaults filled in. */
export interface ResolvedSettings {
  readonly connections: number;
  readonly ranges: number;
  readonly timeout: number;
  readonly retryFor: number;
  readonly idleTime: number;
  readonly getLimit: number;
  readonly spoolLimit?: number;
  readonly checkSize: boolean;
  readonly cacheTime: number;
  readonly proxy?: string;
  readonly noProxy?: string;
  readonly limitRate?: number;
  readonly limitHostRate?: number;
  readonly limitTransferRate?: number;
  readonly rateLimiter?: RateLimiter | null;
  readonly [key: `${string}.${string}`]: unknown;
}

/** Settings for everything, with exceptions by scheme and by host. */
export interface Configuration extends Settings {
  schemes?: Record<string, Settings>;
  /** Keyed by `host` or `host:port`. */
  hosts?: Record<string, Settings>;
}
