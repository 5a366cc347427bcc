// tsyringe refuses to load without this polyfill, though nothing here uses decorators.
import "reflect-metadata/lite";
import { type Observable, Subject } from "rxjs";
import { type DependencyContainer, container as globalContainer, type InjectionToken } from "tsyringe";
import { UrlError } from "../error.ts";
import { callCatching, eventsOf } from "../operation/event-stream.ts";
import { ConnectionPool } from "../pool/pool.ts";
import type { LogEntry } from "../protocol/index.ts";
import type { Configuration } from "../settings/settings.ts";
import { type RegistryServices, tokens } from "./tokens.ts";

type Name = keyof RegistryServices;

/** What a registry has where nothing is registered. */
export const DEFAULTS: Pick<RegistryServices, "settings" | "credentials" | "prompt"> = {
  settings: { configurations: () => [] },
  credentials: { find: () => undefined },
  prompt: { ask: async () => undefined },
};

/** tsyringe offers only children of its global container, and those stop working when an app disposes of that. */
function createRootContainer(): DependencyContainer {
  return Reflect.construct(globalContainer.constructor, []);
}

/** One registry's container, with the services that it starts with. */
export class Services {
  readonly container: DependencyContainer;
  readonly log$: Observable<LogEntry>;

  readonly #parent: Services | undefined;
  readonly #entries = new Subject<LogEntry>();
  readonly #ownLog: RegistryServices["log"] = { write: (entry) => this.#entries.next(entry) };
  #appLog: RegistryServices["log"] | undefined;
  readonly #ownPool = new ConnectionPool();
  /** A pool that has been replaced may still hold connections of this registry. */
  readonly #usedPools = new Set([this.#ownPool]);

  constructor(parent?: Services) {
    this.#parent = parent;
    this.log$ = eventsOf(this.#entries);
    this.container = parent ? withUrlErrors(() => parent.container.createChildContainer()) : createRootContainer();
    if (!parent) for (const name of ["settings", "credentials", "prompt"] as const) this.set(name, DEFAULTS[name]);
    this.set("pool", this.#ownPool);
    this.container.register(tokens.log, { useFactory: () => this.#inheritedLog() ?? this.#ownLog });

    // A container disposes only of the objects that it has constructed itself.
    const close = (): Promise<void> => this.closePools();
    this.container.resolve(
      class {
        dispose = close;
      },
    );
  }

  get<Key extends Name>(name: Key): RegistryServices[Key] {
    return withUrlErrors(() => this.container.resolve(tokens[name] as InjectionToken<RegistryServices[Key]>));
  }

  /** It registers a factory, since `clearInstances` would drop a value. */
  set<Key extends Name>(name: Key, service: RegistryServices[Key]): void {
    withUrlErrors(() => this.container.register<unknown>(tokens[name], { useFactory: () => service }));
  }

  /** Puts a configuration over the settings that the registry has now, or over those that it inherits. */
  addConfiguration(configuration: Configuration): void {
    const own = withUrlErrors(() => this.container.isRegistered(tokens.settings)) ? this.get("settings") : undefined;
    const below = (): RegistryServices["settings"] => own ?? this.#parent?.get("settings") ?? DEFAULTS.settings;
    this.set("settings", { configurations: () => [...below().configurations(), configuration] });
  }

  /** Resolves the log service, and gives the function for this registry's entries. That is always the same one. */
  logWriter(): (entry: LogEntry) => void {
    const service = this.get("log");
    this.#appLog = service === this.#ownLog ? undefined : service;
    return this.#writeLog;
  }

  readonly #writeLog = (entry: LogEntry): void => {
    const appLog = this.#appLog;
    if (!appLog && !this.#entries.observed) return;
    queueMicrotask(() => {
      this.#entries.next(entry);
      if (appLog) callCatching(() => appLog.write(entry));
    });
  };

  /** Whether anything can answer a protocol's questions. A container that has been disposed of cannot. */
  hasPrompt(): boolean {
    try {
      return this.container.resolve(tokens.prompt) !== DEFAULTS.prompt;
    } catch {
      return false;
    }
  }

  pool(): ConnectionPool {
    const pool = this.get("pool") as ConnectionPool;
    // It may come from another installed copy of urlop, so it is known by its method.
    if (typeof pool.join !== "function")
      throw new UrlError("Failed", "the pool service must be a pool that was resolved from a registry's container");
    this.#usedPools.add(pool);
    return pool;
  }

  async closePools(): Promise<void> {
    await Promise.all([...this.#usedPools].map((pool) => pool.close()));
  }

  /** A child inherits an app's log service, but not its parent's `log$`. */
  #inheritedLog(): RegistryServices["log"] | undefined {
    if (!this.#parent) return undefined;
    const log = this.#parent.get("log");
    return log === this.#parent.#ownLog ? undefined : log;
  }
}

/** Gives tsyringe's plain errors a code, and says whose container it is. */
function withUrlErrors<T>(use: () => T): T {
  try {
    return use();
  } catch (cause) {
    if (cause instanceof UrlError) throw cause;
    throw new UrlError("Failed", `the registry's container failed: ${Object(cause).message}`, { cause });
  }
}
