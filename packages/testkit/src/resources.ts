import { AsyncLocalStorage, createHook } from "node:async_hooks";
import { subscribe, unsubscribe } from "node:diagnostics_channel";

/** What Node's handles and timers show of themselves. */
interface Resource {
  fd?: number;
  bytesRead?: number;
  hasRef?(): boolean;
  _destroyed?: boolean;
}

/** One call into the plugin. */
export interface Call {
  method: string;
  isRunning: boolean;
}

/** The async resources that must be closed, by Node's name for their type. */
const KINDS: Record<string, string> = {
  TCPWRAP: "a socket",
  TCPSERVERWRAP: "a server",
  PROCESSWRAP: "a process",
  FILEHANDLE: "a file",
  Timeout: "a timer",
};
const NETWORK_TYPES = ["TCPCONNECTWRAP", "UDPSENDWRAP"];
const OTHER_PROCESS_TYPES = ["PIPECONNECTWRAP", "PROCESSWRAP"];
/** These tell of a request that goes over a kept-alive socket, for which nothing is opened. */
const HTTP_CHANNELS = ["undici:request:create", "http.client.request.start"];

/** Tracks the handles and timers that a plugin's own code makes. Those of a server in the same process are not counted. */
export class Resources {
  /** It has connected, or sent a request, over IP. */
  hasUsedNetwork = false;
  /** It has started a process, or connected to a Unix socket. */
  hasUsedOtherProcess = false;
  /** The first method that was still running when a timer of its own fired. */
  waitedForTimer: string | undefined;
  /** Once set, it stays true until one of the plugin's sockets is seen to be referenced. */
  isAwaitingRef = false;

  readonly #call = new AsyncLocalStorage<Call>();
  readonly #open = new Map<number, { kind: string; resource: Resource; call: Call }>();
  readonly #hook = createHook({
    init: (id, type, _trigger, resource) => {
      const call = this.#call.getStore();
      if (!call) return;
      this.hasUsedNetwork ||= NETWORK_TYPES.includes(type);
      this.hasUsedOtherProcess ||= OTHER_PROCESS_TYPES.includes(type);
      const kind = KINDS[type];
      if (kind) this.#open.set(id, { kind, resource, call });
    },
    before: (id) => {
      if (this.isAwaitingRef && this.referenced.includes("a socket")) this.isAwaitingRef = false;
      const made = this.#open.get(id);
      if (made?.kind === "a timer" && made.call.isRunning && made.resource.hasRef?.())
        this.waitedForTimer ??= made.call.method;
    },
    destroy: (id) => void this.#open.delete(id),
  }).enable();
  readonly #onHttpRequest = (): void => {
    this.hasUsedNetwork ||= this.#call.getStore() !== undefined;
  };

  constructor() {
    for (const channel of HTTP_CHANNELS) subscribe(channel, this.#onHttpRequest);
  }

  /** The handles that are still open, and the timers that would keep the process alive. */
  get held(): string[] {
    const isHeld = ({ kind, resource }: { kind: string; resource: Resource }): boolean =>
      kind === "a timer"
        ? !resource._destroyed && resource.hasRef?.() === true
        : kind !== "a file" || (resource.fd ?? -1) >= 0;
    return [...this.#open.values()].filter(isHeld).map(({ kind }) => kind);
  }

  /** What would keep the process alive. */
  get referenced(): string[] {
    return [...this.#open.values()]
      .filter(({ resource }) => !resource._destroyed && resource.hasRef?.())
      .map(({ kind }) => kind);
  }

  /** The bytes that its open sockets have taken in. */
  get bytesRead(): number {
    return [...this.#open.values()].reduce(
      (sum, { kind, resource }) => sum + ((kind === "a socket" && resource.bytesRead) || 0),
      0,
    );
  }

  /** Runs the plugin's code. What it makes, now or later, counts as the plugin's. */
  inside<T>(call: Call, work: () => T): T {
    return this.#call.run(call, work);
  }

  /** Runs the framework's code, which the plugin has called. What it makes does not count. */
  outside<T>(work: () => T): T {
    return this.#call.exit(work);
  }

  end(): void {
    for (const channel of HTTP_CHANNELS) unsubscribe(channel, this.#onHttpRequest);
    this.#hook.disable();
    this.#call.disable();
  }
}
