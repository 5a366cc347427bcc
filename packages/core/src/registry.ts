// tsyringe refuses to load without this polyfill, though nothing here uses decorators.
import "reflect-metadata/lite";
import { type Observable, Subject } from "rxjs";
import { container, type DependencyContainer, type InjectionToken, instancePerContainerCachingFactory } from "tsyringe";
import { UrlError } from "./error.ts";
import { ListingCache } from "./layers/listing-cache.ts";
import { RateLimits } from "./layers/rate-limit.ts";
import { retryLayer } from "./layers/retry.ts";
import { userLayers } from "./layers/user-layers.ts";
import { eventsOf } from "./operation/event-stream.ts";
import { type HostSpec, instantiate, type PoolClient } from "./pool/connection.ts";
import { ConnectionPool, type PoolShare } from "./pool/pool.ts";
import type { Credentials, Layer, LogEntry, LogLevel, Prompt, ProtocolFactory } from "./protocol.ts";
import { redact } from "./redact.ts";
import { cascade, readSettings, type SettingKinds } from "./settings/cascade.ts";
import type { SettingKind } from "./settings/kinds.ts";
import type { Configuration, ResolvedSettings, Settings } from "./settings/settings.ts";
import { type OperationName, operationsOf } from "./support.ts";
import { toUrlError } from "./to-url-error.ts";
import { Location } from "./url/location.ts";
import { SCHEME } from "./url/parse.ts";

/** Finds the login for a host whose URL has no password. It gets the host's root URL, with the user if one was given. */
export type CredentialProvider = (url: URL) => Credentials | undefined | Promise<Credentials | undefined>;

/** What a registry can be given. A child inherits what it is not given. */
export interface RegistryOptions {
  credentials?: CredentialProvider;
  /** Answers what a protocol asks, such as for a passphrase. Without it, nothing is answered. */
  prompt?: Prompt;
  /** Applied over the parent's. */
  settings?: Configuration;
}

/** What a protocol can declare when it is registered. */
export interface RegisterOptions {
  /** Its own settings, such as `{ "note.limit": "size" }`. They are checked, and converted from text. */
  settings?: Readonly<Record<string, SettingKind>>;
  /** In its URLs `?` starts a query and `#` a fragment, as on the web. Its requests then have a `link`. */
  webUrls?: boolean;
}

/** A client's way to one host, through all the layers. */
export interface Channel extends PoolShare {
  log(level: LogLevel, message: string): void;
}

interface Registration extends RegisterOptions {
  factory: ProtocolFactory;
}

const POOL: InjectionToken<ConnectionPool> = Symbol("pool");
const LISTINGS: InjectionToken<ListingCache> = Symbol("listings");
const RATES: InjectionToken<RateLimits> = Symbol("rates");
const LOG: InjectionToken<Subject<LogEntry>> = Symbol("log");
const CREDENTIALS: InjectionToken<{ find: CredentialProvider }> = Symbol("credentials");
const PROMPT: InjectionToken<{ ask: Prompt }> = Symbol("prompt");
const protocolToken = (scheme: string): InjectionToken<Registration> => `urlop.protocol.${scheme.toLowerCase()}`;

/** The protocols, layers, settings and credentials that operators draw on, with a connection pool of its own. */
export class ProtocolRegistry {
  /** The log of every connection in this registry's pool. */
  readonly log$: Observable<LogEntry>;

  #container: DependencyContainer;
  #parent: ProtocolRegistry | undefined;
  readonly #log = new Subject<LogEntry>();
  readonly #schemes = new Set<string>();
  readonly #layers: Layer[] = [];
  readonly #configurations: Configuration[] = [];

  /** Makes a registry with no protocols. For one with the built-in protocols, use `defaultRegistry.createChild()`. */
  constructor(options: RegistryOptions = {}) {
    this.log$ = eventsOf(this.#log);
    this.#container = container.createChildContainer();
    this.#container.registerInstance(LOG, this.#log);
    this.#container.register(POOL, {
      useFactory: instancePerContainerCachingFactory((services) => {
        const log = services.resolve(LOG);
        return new ConnectionPool((entry) => log.observed && queueMicrotask(() => log.next(entry)));
      }),
    });
    this.#container.register(LISTINGS, { useFactory: instancePerContainerCachingFactory(() => new ListingCache()) });
    this.#container.register(RATES, { useFactory: instancePerContainerCachingFactory(() => new RateLimits()) });
    this.configure(options);
  }

  /** Makes a registry that sees this one's protocols, while what is added to it stays its own. */
  createChild(options: RegistryOptions = {}): ProtocolRegistry {
    const child = new ProtocolRegistry();
    child.#parent = this;
    child.#container = this.#container.createChildContainer().registerInstance(LOG, child.#log);
    return child.configure(options);
  }

  /** Adds a protocol, or replaces the one for that scheme. */
  register(scheme: string, factory: ProtocolFactory, options: RegisterOptions = {}): this {
    if (typeof scheme !== "string" || !SCHEME.test(scheme)) {
      throw new UrlError("InvalidUrl", `"${scheme}" is not a scheme: use two or more letters or digits, with no colon`);
    }
    if (typeof factory !== "function") throw new UrlError("Failed", `the factory for ${scheme}: must be a function`);
    this.#container.register(protocolToken(scheme), { useValue: { ...options, factory } });
    this.#schemes.add(scheme.toLowerCase());
    return this;
  }

  has(scheme: string): boolean {
    return this.#container.isRegistered(protocolToken(scheme), true);
  }

  /** The registered schemes, inherited ones too, in alphabetical order. */
  schemes(): string[] {
    return [...new Set(this.#inherited((registry) => registry.#schemes))].sort();
  }

  /** Wraps every protocol in a layer, for operators that have not yet run anything. A later layer is further out. */
  use(layer: Layer): this {
    this.#layers.push(layer);
    return this;
  }

  /** Adds settings over the present ones, or replaces the credentials or the prompt. A bad setting throws a `Parse` error. */
  configure({ credentials, prompt, settings }: RegistryOptions): this {
    if (settings) {
      const { schemes = {}, hosts = {}, ...top } = settings;
      for (const table of [top, ...Object.values(schemes), ...Object.values(hosts)])
        readSettings(table, this.settingKinds());
      this.#configurations.push(settings);
    }
    if (prompt) this.#container.register(PROMPT, { useValue: { ask: prompt } });
    if (credentials) this.#container.register(CREDENTIALS, { useValue: { find: credentials } });
    return this;
  }

  /** Closes this registry's connections: idle ones now, and the rest as their requests end. It can be used again. */
  close(): Promise<void> {
    return this.#container.resolve(POOL).close();
  }

  /** @internal */
  settingsFor(location: Location, overrides: Settings): ResolvedSettings {
    const configurations = this.#inherited((registry) => registry.#configurations);
    return cascade(location.origin, configurations, overrides, this.settingKinds());
  }

  /** @internal */
  operationsFor(location: Location, overrides: Settings): OperationName[] {
    try {
      return operationsOf(instantiate(this.#spec(location, {}, overrides), { log() {}, notify() {} }));
    } catch (error) {
      throw toUrlError(error);
    }
  }

  /** @internal Fills in the login where the URL has no password. */
  async credentialsFor(location: Location, password: string | undefined): Promise<Credentials> {
    const { user, scheme } = location.origin;
    if (password !== undefined || !this.has(scheme) || !this.#container.isRegistered(CREDENTIALS, true))
      return { user, password };
    const found = await this.#container.resolve(CREDENTIALS).find(new URL(rootOf(location)));
    // One user's password must not be sent under another's name.
    const fits = user === undefined || found?.user === undefined || found.user === user;
    return { user: user ?? found?.user, password: fits ? found?.password : undefined };
  }

  /** @internal Gives a client the whole chain for a host: the user's layers, rate limit, listing cache, retry, and the pool. */
  open(location: Location, credentials: Credentials, overrides: Settings, client: PoolClient): Channel {
    const spec = this.#spec(location, credentials, overrides);
    const share = this.#container.resolve(POOL).join(spec, client);
    const log = (level: LogLevel, message: string): void => {
      const entry = { level, message: redact(message, credentials.password), url: spec.url, connection: 0 };
      queueMicrotask(() => this.#log.next(entry));
      client.onLog?.(entry);
    };
    const context = { url: new URL(spec.url), settings: spec.settings, log };
    const layers = [
      retryLayer,
      this.#container.resolve(LISTINGS).layer(credentials),
      this.#container.resolve(RATES).layer,
      userLayers(this.#inherited((registry) => registry.#layers)),
    ];
    return { ...share, log, protocol: layers.reduce((inner, layer) => layer(inner, context), share.protocol) };
  }

  #spec(location: Location, credentials: Credentials, overrides: Settings): HostSpec {
    const { scheme } = location.origin;
    if (!this.has(scheme)) {
      throw new UrlError(
        "UnknownProtocol",
        `unknown scheme ${scheme}:; the known ones are ${this.schemes().join(", ") || "none"}`,
        {
          url: `${location.site}/`,
        },
      );
    }
    const url = rootOf(location);
    const { factory } = this.#container.resolve(protocolToken(scheme));
    const prompt: Prompt = async (...question) =>
      this.#container.isRegistered(PROMPT, true) ? this.#container.resolve(PROMPT).ask(...question) : undefined;
    return { url, factory, prompt, credentials, settings: this.settingsFor(location, overrides) };
  }

  /** @internal */
  registrationOf(scheme: string): RegisterOptions & { factory: ProtocolFactory } {
    return this.#container.resolve(protocolToken(scheme));
  }

  /** @internal The settings that the protocols have declared. */
  settingKinds(): SettingKinds {
    return Object.assign(
      {},
      ...this.schemes().map((scheme) => this.#container.resolve(protocolToken(scheme)).settings),
    );
  }

  /** The ancestors' items, then this registry's. */
  #inherited<T>(own: (registry: ProtocolRegistry) => Iterable<T>): T[] {
    return [...(this.#parent ? this.#parent.#inherited(own) : []), ...own(this)];
  }
}

/** The root URL of a location's host, as a factory gets it. */
function rootOf({ origin }: Location): string {
  const url = new Location(origin, "/").href;
  if (URL.canParse(url)) return url;
  throw new UrlError(
    "InvalidUrl",
    `invalid URL: ${origin.scheme}: needs a valid host, as in ${origin.scheme}://host/path`,
    { url },
  );
}
