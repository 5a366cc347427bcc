import { stopped } from "../abort.ts";
import { UrlError } from "../error.ts";
import { guardLayer } from "../layers/guard.ts";
import { timeoutLayer } from "../layers/timeout.ts";
import type {
  ConnectionEvent,
  Credentials,
  LogEntry,
  LogLevel,
  NetworkProtocol,
  Prompt,
  ProtocolContext,
  ProtocolFactory,
} from "../protocol.ts";
import { redact } from "../redact.ts";
import type { ResolvedSettings } from "../settings/settings.ts";
import { within } from "../within.ts";

/** How long a protocol's `close` is waited for. */
const CLOSE_LIMIT_MS = 1000;

/** All that decides whether two requests may share a connection. */
export interface HostSpec {
  /** The root URL of the host. */
  url: string;
  factory: ProtocolFactory;
  credentials: Credentials;
  prompt: Prompt;
  settings: ResolvedSettings;
}

/** One user of a pool: an operator, or one side of a transfer. */
export interface PoolClient {
  /** The host has answered before, perhaps to another process, so its silence is worth a retry. */
  knowsHost?: boolean;
  onLog?(entry: LogEntry): void;
  onState?(event: ConnectionEvent): void;
}

/** What a connection tells the pool that it is in. */
export interface ConnectionOwner {
  onLog(entry: LogEntry): void;
  onRetired(connection: Connection): void;
}

/** Calls a factory, and checks that it made a protocol. */
export function instantiate(spec: HostSpec, hooks: Pick<ProtocolContext, "log" | "notify">): NetworkProtocol {
  const url = new URL(spec.url);
  const protocol: unknown = spec.factory({
    url,
    settings: spec.settings,
    prompt: spec.prompt,
    credentials: { ...spec.credentials },
    ...hooks,
  });
  if (typeof protocol === "object" && protocol !== null && !(protocol instanceof Promise)) return protocol;
  Promise.resolve(protocol).catch(() => {});
  throw new UrlError(
    "Failed",
    `the factory for ${url.protocol} must return an object at once; wait in its connect method`,
  );
}

let lastId = 0;

/** One instance of a protocol, guarded and timed, with the clients that have a share in it. */
export class Connection {
  readonly protocol: NetworkProtocol;
  /** How many requests it takes at once. */
  readonly capacity: number;
  readonly clients = new Set<PoolClient>();
  /** Who holds it now, once for each request. */
  readonly holders: PoolClient[] = [];
  /** `retired` takes no more requests, and closes when the last one ends. */
  state: "new" | "opening" | "ready" | "retired" = "new";
  /** How many of its requests are ranges of a split file. */
  parts = 0;
  #idleTimer: NodeJS.Timeout | undefined;

  readonly #id = ++lastId;
  readonly #spec: HostSpec;
  readonly #owner: ConnectionOwner;
  readonly #opening = new AbortController();
  #reported: ConnectionEvent["state"] | undefined;
  #closing: Promise<void> | undefined;

  constructor(spec: HostSpec, owner: ConnectionOwner) {
    this.#spec = spec;
    this.#owner = owner;
    const log = (level: LogLevel, message: string): void => this.log(level, message);
    const plugin = instantiate(spec, {
      log,
      notify: (state) => (state === "closed" ? this.retire() : this.#report(state)),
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
    this.#owner.onRetired(this);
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
    const { url, credentials } = this.#spec;
    const entry = { level, message: redact(String(message), credentials.password), url, connection: this.#id };
    this.#owner.onLog(entry);
    for (const client of this.holders.length ? new Set(this.holders) : this.clients) client.onLog?.(entry);
  }

  async #close(): Promise<void> {
    this.state = "retired";
    clearTimeout(this.#idleTimer);
    const reason = stopped();
    this.#opening.abort(reason);
    try {
      await within(this.protocol.close?.(), CLOSE_LIMIT_MS, reason);
    } catch (error) {
      this.log("error", `the connection did not close cleanly: ${error}`);
    }
    if (this.#reported === "connected") this.#report("closed");
  }

  #report(state: ConnectionEvent["state"]): void {
    this.#reported = state;
    for (const client of this.clients) client.onState?.({ state, url: this.#spec.url, connection: this.#id });
  }
}
