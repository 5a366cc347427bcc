import { types } from "node:util";
import { stopped } from "../abort.ts";
import { UrlError } from "../error.ts";
import { guardLayer } from "../layers/guard.ts";
import { timeoutLayer } from "../layers/timeout.ts";
import type {
  ConnectionEvent,
  Credentials,
  LogEntry,
  LogLevel,
  NestedContext,
  NetworkProtocol,
  Prompt,
  ProtocolContext,
  ProtocolFactory,
} from "../protocol/index.ts";
import { lifetimeField } from "../protocol/lifetime.ts";
import { redact } from "../redact.ts";
import type { ResolvedSettings } from "../settings/settings.ts";
import { withTimeout } from "../with-timeout.ts";

/** How long a protocol's `close` is waited for. */
const CLOSE_LIMIT_MS = 1000;

/** What one instance of a nested protocol reaches its INNER with. */
export interface InnerAccess {
  context: Pick<NestedContext, "inner" | "open">;
  /** Stops and closes the operators that `open` has made. */
  close(): Promise<void>;
}

/** What the pool needs to know of a nested URL. */
export interface Nesting {
  /** The values in which two callers must agree to share an instance. They include INNER's secrets. */
  key: unknown[];
  createAccess(onLog: (entry: LogEntry) => void): InnerAccess;
}

/** All that decides whether two requests may share a connection. */
export interface HostSpec {
  /** The root URL of the host, as it is shown. */
  url: string;
  /** The same for the factory, with a user that may be a token. */
  accountUrl: string;
  /** What to mask in the log. */
  secret: string | undefined;
  factory: ProtocolFactory;
  credentials: Credentials;
  prompt: Prompt;
  settings: ResolvedSettings;
  nesting?: Nesting;
  /** The registry that asks, and the policies that it is under. Only their identities are used. */
  owner: object[];
  /** Whether an instance would hold something of that registry's, such as an answer from its prompt, a policy, or `open`. */
  isPrivate(): boolean;
}

/** One user of a pool: an operator, or one side of a transfer. */
export interface PoolClient {
  /** The host has answered before, perhaps to another process, so its silence is worth a retry. */
  knowsHost?: boolean;
  /** The data of its puts may need a connection to this same host at any time, so it goes to a temporary file first. */
  spoolsPuts?: boolean;
  /** An app sets the pace of its streams, and may leave any number of them paused, so the pool limits what they hold up. */
  mayPause?: boolean;
  onLog?(entry: LogEntry): void;
  onState?(event: ConnectionEvent): void;
}

/** A client as the pool sees it. Registries may share a pool, so each client brings the log of its own. */
export interface PoolMember extends PoolClient {
  writeLog(entry: LogEntry): void;
}

/** Calls a factory, and checks that it made a protocol. */
export function instantiate(spec: HostSpec, hooks: Pick<ProtocolContext, "log" | "notify">): NetworkProtocol {
  const url = new URL(spec.accountUrl);
  const protocol: unknown = spec.factory({
    url,
    settings: spec.settings,
    prompt: spec.prompt,
    credentials: { ...spec.credentials },
    ...hooks,
  });
  if (typeof protocol === "object" && protocol !== null && !types.isPromise(protocol)) return protocol;
  Promise.resolve(protocol).catch(() => {});
  throw new UrlError(
    "Failed",
    `the factory for ${url.protocol} must return an object at once; wait in its connect method`,
  );
}

let lastId = 0;

/** One instance of a protocol inside the guard and time-out layers, with the clients that have used it. */
export class Connection {
  readonly protocol: NetworkProtocol;
  /** How many requests it takes at once. */
  readonly capacity: number;
  readonly clients = new Set<PoolMember>();
  /** The client of each request that is running on it. */
  readonly holders: PoolMember[] = [];
  /** `retired` takes no more requests, and closes when the last one ends. */
  state: "new" | "opening" | "ready" | "retired" = "new";
  /** How many of its requests are ranges of a split file. */
  parts = 0;
  #idleTimer: NodeJS.Timeout | undefined;

  readonly #id = ++lastId;
  readonly #spec: HostSpec;
  readonly #onRetired: (connection: Connection) => void;
  readonly #inner: InnerAccess | undefined;
  /** The logs of the registries that used it last. They get its lines once no client is left. */
  #logs: Set<PoolMember["writeLog"]>;
  readonly #opening = new AbortController();
  readonly #closed = new AbortController();
  #reported: ConnectionEvent["state"] | undefined;
  #closing: Promise<void> | undefined;

  constructor(spec: HostSpec, creator: PoolMember, onRetired: (connection: Connection) => void) {
    this.#spec = spec;
    this.#onRetired = onRetired;
    this.#logs = new Set([creator.writeLog]);
    // The registry has had the lines of INNER's connections already.
    this.#inner = spec.nesting?.createAccess((entry) => {
      for (const client of this.#listeners()) client.onLog?.(entry);
    });
    const log = (level: LogLevel, message: string): void => this.log(level, message);
    const plugin = instantiate(spec, {
      log,
      notify: (state) => (state === "closed" ? this.retire() : this.#report(state)),
      ...lifetimeField(this.#closed.signal),
      ...this.#inner?.context,
    });
    this.capacity = Math.max(1, Number(plugin.traits?.concurrency) || 1);
    const guarded = guardLayer(plugin, {
      broken: () => this.retire(),
      interrupted: () => this.capacity === 1 && this.retire(),
    });
    this.protocol = timeoutLayer(guarded, { url: new URL(spec.url), settings: spec.settings, log });
  }

  async open(): Promise<void> {
    this.state = "opening";
    await this.protocol.connect?.({ signal: this.#opening.signal });
    this.#opening.signal.throwIfAborted();
    this.state = "ready";
    if (!this.#reported) this.#report("hostFound");
    this.#report("connected");
  }

  retire(): void {
    if (this.state !== "ready") return;
    this.state = "retired";
    this.#onRetired(this);
  }

  /** Tells the protocol whether it may keep the process alive. */
  setIdle(idle: boolean): void {
    if (idle) {
      const expire = (): unknown => this.holders.length === 0 && this.retire();
      this.#idleTimer = this.#idleTimer?.refresh() ?? setTimeout(expire, this.#spec.settings.idleTime).unref();
    }
    try {
      this.protocol[idle ? "unref" : "ref"]?.();
    } catch (error) {
      this.log("error", `the protocol's ${idle ? "unref" : "ref"} failed: ${error}`);
    }
  }

  /** It never rejects, and never takes long. */
  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  log(level: LogLevel, message: string): void {
    const { url, secret } = this.#spec;
    const entry = { level, message: redact(String(message), secret), url, connection: this.#id };
    const listeners = this.#listeners();
    if (listeners.size > 0) this.#logs = new Set([...listeners].map(({ writeLog }) => writeLog));
    for (const writeLog of this.#logs) writeLog(entry);
    for (const client of listeners) client.onLog?.(entry);
  }

  #listeners(): Set<PoolMember> {
    return this.holders.length > 0 ? new Set(this.holders) : this.clients;
  }

  async #close(): Promise<void> {
    this.state = "retired";
    clearTimeout(this.#idleTimer);
    const reason = stopped();
    this.#opening.abort(reason);
    const closing = (async () => this.protocol.close?.())().finally(() => this.#closed.abort(reason));
    try {
      await withTimeout(closing, CLOSE_LIMIT_MS, reason);
    } catch (error) {
      this.log("error", `the connection did not close cleanly: ${error}`);
    }
    if (this.#inner) await withTimeout(this.#inner.close(), CLOSE_LIMIT_MS);
    if (this.#reported === "connected") this.#report("closed");
  }

  #report(state: ConnectionEvent["state"]): void {
    this.#reported = state;
    for (const client of this.clients) client.onState?.({ state, url: this.#spec.url, connection: this.#id });
  }
}
