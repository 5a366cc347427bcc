import { AsyncLocalStorage, createHook } from "node:async_hooks";
import { intercept, invoke, type NetworkProtocol, type ProtocolFactory, tapData } from "@urlop/core";

/** What Node's handles and timers show of themselves. */
interface Resource {
  fd?: number;
  bytesRead?: number;
  hasRef?(): boolean;
  _destroyed?: boolean;
}

const WATCHED: Record<string, string> = {
  TCPWRAP: "a socket",
  TCPSERVERWRAP: "a server",
  PROCESSWRAP: "a process",
  FILEHANDLE: "a file",
  Timeout: "a timer",
};

/**
 * Watches a plugin from below the framework, which would otherwise hide its faults: the requests that it has not
 * ended, and the handles that its own code opened. Those of a server in the same process are not counted.
 */
export class Spy {
  running = 0;
  /** A put reported success although its data had failed. */
  hasSwallowed = false;
  /** A get began on an instance that had sockets, none of them referenced. */
  wasUnreferenced = false;
  readonly #inside = new AsyncLocalStorage<true>();
  readonly #resources = new Map<number, { kind: string; resource: Resource }>();
  readonly #hook = createHook({
    init: (id, type, _trigger, resource) => {
      const kind = WATCHED[type];
      if (kind && this.#inside.getStore()) this.#resources.set(id, { kind, resource });
    },
    destroy: (id) => void this.#resources.delete(id),
  }).enable();

  /** The handles that are still open, and the timers that would keep the process alive. */
  get held(): string[] {
    const isHeld = ({ kind, resource }: { kind: string; resource: Resource }): boolean =>
      kind === "a timer"
        ? !resource._destroyed && resource.hasRef?.() === true
        : kind !== "a file" || (resource.fd ?? -1) >= 0;
    return [...this.#resources.values()].filter(isHeld).map(({ kind }) => kind);
  }

  /** What would keep the process alive. */
  get referenced(): string[] {
    return [...this.#resources.values()]
      .filter(({ resource }) => !resource._destroyed && resource.hasRef?.())
      .map(({ kind }) => kind);
  }

  /** The bytes that its open sockets have taken in. */
  get bytesRead(): number {
    return [...this.#resources.values()].reduce(
      (sum, { kind, resource }) => sum + ((kind === "a socket" && resource.bytesRead) || 0),
      0,
    );
  }

  watch(factory: ProtocolFactory): ProtocolFactory {
    const inside = <T>(work: () => T): T => this.#inside.run(true, work);
    const outside = <Work extends (...rest: never[]) => unknown>(work: Work): Work =>
      ((...rest) => this.#inside.exit(() => work(...rest))) as Work;
    return (context) => {
      const plugin = inside(() => factory({ ...context, notify: outside(context.notify), log: outside(context.log) }));
      const spy = this;
      const watched: NetworkProtocol = intercept(plugin, {
        async call(method, request) {
          spy.running++;
          try {
            let hasFailed = false;
            const data =
              request.data &&
              tapData(request.data, (source) =>
                source.next().catch((error: unknown) => {
                  hasFailed = true;
                  throw error;
                }),
              );
            const answer = await inside(async () => invoke(plugin, method, data ? { ...request, data } : request));
            spy.hasSwallowed ||= hasFailed;
            return answer;
          } finally {
            spy.running--;
          }
        },
        async *stream(method, request) {
          spy.running++;
          spy.wasUnreferenced =
            plugin.unref !== undefined && spy.held.includes("a socket") && !spy.referenced.includes("a socket");
          const steps = (async function* () {
            yield* invoke(plugin, method, request);
          })();
          try {
            for (let step = await inside(() => steps.next()); !step.done; step = await inside(() => steps.next()))
              yield step.value;
          } finally {
            await inside(() => steps.return()).finally(() => spy.running--);
          }
        },
      });
      return { ...watched, close: () => inside(() => plugin.close?.()) };
    };
  }

  end(): void {
    this.#hook.disable();
    this.#inside.disable();
  }
}
