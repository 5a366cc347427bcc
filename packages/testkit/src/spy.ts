import {
  type AnyRequest,
  invoke,
  type NetworkProtocol,
  type ProtocolFactory,
  tapData,
  toUrlError,
  wrapRequests,
} from "@urlop/core";
import { type Call, Resources } from "./resources.ts";

/** Watches a plugin from below the framework, whose guards would otherwise hide its faults. */
export class Spy {
  readonly resources = new Resources();
  /** How many requests it has not ended. */
  running = 0;
  /** A put reported success although its data had failed. */
  hasSwallowed = false;
  /** The first failure that was marked as temporary. */
  temporaryFailure: string | undefined;
  /** The first failure of `close`, `ref` or `unref`, which the framework only logs. */
  lifecycleFailure: string | undefined;
  /** How many calls of `close` have not ended. */
  closing = 0;

  watch(factory: ProtocolFactory): ProtocolFactory {
    const { resources } = this;
    return (context) => {
      const plugin = resources.inside({ method: "the factory", isRunning: false }, () =>
        factory({
          ...context,
          notify: (state) => resources.outside(() => context.notify(state)),
          log: (level, message) => resources.outside(() => context.log(level, message)),
        }),
      );
      const watched = wrapRequests(plugin, {
        call: (method, request) => this.#call(method, request, (changed) => invoke(plugin, method, changed)),
        stream: (method, request) => this.#stream(method, plugin, () => invoke(plugin, method, request)),
      });
      for (const method of ["ref", "unref"] as const) {
        if (!watched[method]) continue;
        watched[method] = () => {
          try {
            plugin[method]?.();
          } catch (error) {
            this.#lifecycleFailed(method, error);
          }
        };
      }
      return { ...watched, close: () => this.#close(plugin) };
    };
  }

  async #call(method: string, request: AnyRequest, send: (request: AnyRequest) => Promise<unknown>): Promise<unknown> {
    const call = this.#begin(method);
    let hasDataFailed = false;
    const data =
      request.data &&
      tapData(request.data, (source) =>
        source.next().catch((error: unknown) => {
          hasDataFailed = true;
          throw error;
        }),
      );
    try {
      const answer = await this.resources.inside(call, async () => send(data ? { ...request, data } : request));
      this.hasSwallowed ||= hasDataFailed;
      return answer;
    } catch (error) {
      return this.#requestFailed(method, error);
    } finally {
      this.#end(call);
    }
  }

  async *#stream(method: string, plugin: NetworkProtocol, send: () => AsyncIterable<unknown>): AsyncGenerator<unknown> {
    const { resources } = this;
    const call = this.#begin(method);
    // A socket may be referenced by `ref`, or by the request itself, as `httpRequest` does.
    resources.isAwaitingRef =
      plugin.unref !== undefined && resources.held.includes("a socket") && !resources.referenced.includes("a socket");
    const steps = (async function* () {
      yield* send();
    })();
    const next = (): Promise<IteratorResult<unknown>> => resources.inside(call, () => steps.next());
    try {
      for (let step = await next(); !step.done; step = await next()) yield step.value;
    } catch (error) {
      this.#requestFailed(method, error);
    } finally {
      await resources.inside(call, () => steps.return()).finally(() => this.#end(call));
    }
  }

  async #close(plugin: NetworkProtocol): Promise<void> {
    this.closing++;
    try {
      await this.resources.inside({ method: "close", isRunning: false }, () => plugin.close?.());
    } catch (error) {
      this.#lifecycleFailed("close", error);
    } finally {
      this.closing--;
    }
  }

  #begin(method: string): Call {
    this.running++;
    return { method, isRunning: true };
  }

  #end(call: Call): void {
    this.running--;
    call.isRunning = false;
  }

  #requestFailed(method: string, thrown: unknown): never {
    const { temporary, message } = toUrlError(thrown);
    if (temporary) this.temporaryFailure ??= `${method} failed temporarily: ${message}`;
    throw thrown;
  }

  #lifecycleFailed(method: string, thrown: unknown): never {
    this.lifecycleFailure ??= `${method} failed: ${toUrlError(thrown).message}`;
    throw thrown;
  }
}
