import type { Observable } from "rxjs";
import type { DependencyContainer } from "tsyringe";
import { UrlError } from "../error.ts";
import { ListingCache } from "../layers/listing-cache.ts";
import { RateLimits } from "../layers/rate-limit.ts";
import { retryLayer } from "../layers/retry.ts";
import { userLayers } from "../layers/user-layers.ts";
import { type HostSpec, instantiate, type Nesting, type PoolClient } from "../pool/connection.ts";
import { keyOf } from "../pool/key.ts";
import type { PoolShare } from "../pool/pool.ts";
import { RefusedLogins } from "../pool/refused-logins.ts";
import type {
  Credentials,
  Layer,
  LogEntry,
  LogLevel,
  NestedContext,
  NetworkProtocol,
  ProtocolFactory,
} from "../protocol/index.ts";
import { redact } from "../redact.ts";
import { cascade, readSettings, type SettingKinds } from "../settings/cascade.ts";
import type { SettingKind } from "../settings/kinds.ts";
import type { ResolvedSettings, Settings } from "../settings/settings.ts";
import { type OperationName, operationsOf } from "../support.ts";
import { toUrlError } from "../to-url-error.ts";
import type { Location } from "../url/location.ts";
import { SCHEME } from "../url/parse.ts";
import { secretOf } from "../url/token.ts";
import { rootOf, settingsScope, withoutBorrowing } from "./host.ts";
import { type RegistryOptions, warnOfUnknownOptions } from "./options.ts";
import { assertSchemesAllowed, checkedPolicy, type Policy, underPolicies } from "./policy.ts";
import { DEFAULTS, Services } from "./services.ts";

/** What a protocol can declare when it is registered. */
export interface RegisterOptions {
  /** Its own settings, such as `{ "note.limit": "size" }`. They are checked, and converted from text. */
  settings?: Readonly<Record<string, SettingKind>>;
  /** In its URLs `?` starts a query and `#` a fragment, as on the web. Its requests then have a `link`. */
  webUrls?: boolean;
  /** Its URLs hold another URL, as in `scheme:INNER!/path`. Its factory then gets a {@link NestedContext}. */
  nested?: boolean;
}

/** A client's share of the pool for one host, with all the layers around its protocol. */
export interface HostAccess extends PoolShare {
  log(level: LogLevel, message: string): void;
}

interface Registration extends RegisterOptions {
  factory: ProtocolFactory;
}

/** The protocols, layers, settings and credentials that operators draw on, with a connection pool of its own. */
export class ProtocolRegistry {
  /** The log of this registry's connections. */
  readonly log$: Observable<LogEntry>;
  /** The tsyringe container that supplies this registry's services, under the exported `tokens`. */
  readonly container: DependencyContainer;

  readonly #parent: ProtocolRegistry | undefined;
  readonly #services: Services;
  readonly #protocols = new Map<string, Registration>();
  readonly #layers: Layer[] = [];
  readonly #policies: Policy[] = [];
  readonly #tenant = {};
  readonly #listings = new ListingCache();
  readonly #rates = new RateLimits();
  readonly #refusedLogins = new RefusedLogins();

  /** Makes a registry with no protocols. For one with the built-in protocols, use `defaultRegistry.createChild()`. */
  constructor(options?: RegistryOptions);
  /** @internal */
  constructor(options: RegistryOptions, parent: ProtocolRegistry);
  constructor(options: RegistryOptions = {}, parent?: ProtocolRegistry) {
    this.#parent = parent;
    this.#services = new Services(parent ? parent.#services : undefined);
    this.log$ = this.#services.log$;
    this.container = this.#services.container;
    warnOfUnknownOptions(parent ? ProtocolRegistry.prototype.createChild : new.target, options);
    const { credentials, prompt, settings, policy } = options;
    this.configure({ credentials, prompt, settings, policy });
  }

  /** Makes a registry that sees this one's protocols, while what is added to it stays its own. */
  createChild(options: RegistryOptions = {}): ProtocolRegistry {
    return new ProtocolRegistry(options, this);
  }

  /** Adds a nested protocol, whose URLs have the form `scheme:INNER!/path`. */
  register(
    scheme: string,
    factory: (context: NestedContext) => NetworkProtocol,
    options: RegisterOptions & { nested: true },
  ): this;
  /** Adds a protocol, or replaces the one for that scheme. */
  register(scheme: string, factory: ProtocolFactory, options?: RegisterOptions): this;
  register(scheme: string, factory: (context: NestedContext) => NetworkProtocol, options: RegisterOptions = {}): this {
    if (typeof scheme !== "string" || !SCHEME.test(scheme)) {
      throw new UrlError("InvalidUrl", `"${scheme}" is not a scheme: use two or more letters or digits, with no colon`);
    }
    if (typeof factory !== "function") throw new UrlError("Failed", `the factory for ${scheme}: must be a function`);
    if (options.nested && options.webUrls)
      throw new UrlError("Failed", `${scheme}: cannot have both the options nested and webUrls`);
    this.#protocols.set(scheme.toLowerCase(), { ...options, factory: factory as ProtocolFactory });
    return this;
  }

  has(scheme: string): boolean {
    return this.#find(scheme.toLowerCase()) !== undefined;
  }

  /** The registered schemes, inherited ones too, in alphabetical order. */
  schemes(): string[] {
    return [...new Set(this.#inherited((registry) => registry.#protocols.keys()))].sort();
  }

  /** Wraps every protocol in a layer, for operators that have not yet run anything. A later layer is further out. */
  use(layer: Layer): this {
    this.#layers.push(layer);
    return this;
  }

  /** Adds settings or a policy over the present ones, or replaces the credentials or the prompt. A bad one throws `Parse`. */
  configure(options: RegistryOptions): this {
    const { credentials, prompt, settings, policy } = options;
    warnOfUnknownOptions(ProtocolRegistry.prototype.configure, options);
    if (policy !== undefined) this.#policies.push(checkedPolicy(policy));
    if (settings) {
      const { schemes = {}, hosts = {}, ...top } = settings;
      for (const table of [top, ...Object.values(schemes), ...Object.values(hosts)])
        readSettings(table, this.settingKinds());
      this.#services.addConfiguration(settings);
    }
    if (prompt) this.#services.set("prompt", { ask: prompt });
    if (credentials) this.#services.set("credentials", { find: credentials });
    return this;
  }

  /** Drops the listings that this registry has kept under the setting `cacheTime`. Its children keep their own. */
  clearCache(): void {
    this.#listings.clear();
  }

  /** Closes this registry's connections: idle ones now, and the rest as their requests end. It can be used again. */
  close(): Promise<void> {
    return this.#services.closePools();
  }

  /** @internal Keeps later operations from repeating a refused login for this long. It forgets the earlier refusals. */
  keepRefusalsFor(ms: number): void {
    this.#refusedLogins.keepFor(ms);
  }

  /** @internal */
  settingsFor(location: Location, overrides: Settings): ResolvedSettings {
    const [origin, configurations] = settingsScope(location, this.#services.get("settings").configurations());
    const resolve = (own: Settings = {}): ResolvedSettings => cascade(origin, configurations, own, this.settingKinds());
    const [settings, policies] = [resolve(overrides), this.#allPolicies()];
    if (policies.length === 0) return settings;
    return underPolicies(settings, policies, { tenant: this.#tenant, location, registrySettings: resolve });
  }

  /** @internal Throws `PermissionDenied` if a policy rules out one of the location's schemes. */
  assertAllowed(location: Location): void {
    assertSchemesAllowed(this.#allPolicies(), location);
  }

  /** @internal */
  operationsFor(location: Location, overrides: Settings, nesting?: Nesting): OperationName[] {
    try {
      const spec = this.#spec(location, {}, overrides, nesting);
      return operationsOf(instantiate(spec, { log() {}, notify() {}, ...nesting?.createAccess(() => {}).context }));
    } catch (error) {
      throw toUrlError(error);
    }
  }

  /** @internal Fills in the login where the URL has no password. A nested URL has none, since only its INNER logs in. */
  async credentialsFor(location: Location, password: string | undefined): Promise<Credentials> {
    this.assertAllowed(location);
    const { user, scheme, inner } = location.origin;
    if (password !== undefined || inner || !this.has(scheme)) return { user, password };
    const service = this.#services.get("credentials");
    if (service === DEFAULTS.credentials) return { user, password };
    const found = await service.find(new URL(rootOf(location)));
    // One user's password must not be sent under another's name.
    const fits = user === undefined || found?.user === undefined || found.user === user;
    return { user: user ?? found?.user, password: fits ? found?.password : undefined };
  }

  /** @internal Gives a client the whole chain for a host: the user's layers, rate limit, listing cache, retry, and the pool. */
  open(
    location: Location,
    credentials: Credentials,
    overrides: Settings,
    client: PoolClient,
    nesting?: Nesting,
  ): HostAccess {
    const spec = this.#spec(location, credentials, overrides, nesting);
    const writeLog = this.#services.logWriter();
    const share = this.#services.pool().join(spec, {
      knowsHost: client.knowsHost,
      spoolsPuts: client.spoolsPuts,
      mayPause: client.mayPause,
      onLog: client.onLog?.bind(client),
      onState: client.onState?.bind(client),
      writeLog,
    });
    const log = (level: LogLevel, message: string): void => {
      const entry = { level, message: redact(message, spec.secret), url: spec.url, connection: 0 };
      writeLog(entry);
      client.onLog?.(entry);
    };
    const context = { url: new URL(spec.url), settings: spec.settings, log };
    const layers: Layer[] = [
      (pooled) => this.#refusedLogins.guard(pooled, spec),
      retryLayer,
      this.#listings.layer(location.innermost.origin.host, [credentials, nesting && keyOf(nesting.key)]),
      // The bytes of a nested URL are limited where they move, by the operator on its INNER.
      nesting ? withoutBorrowing : this.#rates.layer,
      userLayers(this.#inherited((registry) => registry.#layers)),
    ];
    return { ...share, log, protocol: layers.reduce((inner, layer) => layer(inner, context), share.protocol) };
  }

  /** @internal It throws `UnknownProtocol` for a scheme that is not registered. */
  registrationOf(scheme: string, url?: string): RegisterOptions & { factory: ProtocolFactory } {
    const found = this.#find(scheme.toLowerCase());
    if (found) return found;
    const known = this.schemes().join(", ") || "none";
    throw new UrlError("UnknownProtocol", `unknown scheme ${scheme}:; the known ones are ${known}`, { url });
  }

  /** @internal The settings that the protocols have declared. */
  settingKinds(): SettingKinds {
    return Object.assign({}, ...this.schemes().map((scheme) => this.registrationOf(scheme).settings));
  }

  #spec(location: Location, credentials: Credentials, overrides: Settings, nesting: Nesting | undefined): HostSpec {
    this.assertAllowed(location);
    const url = `${location.site}/`;
    const policies = this.#allPolicies();
    const { factory } = this.registrationOf(location.origin.scheme, url);
    let hasPrompt = false;
    return {
      url,
      accountUrl: rootOf(location),
      secret: secretOf(location.origin, credentials),
      factory,
      credentials,
      settings: this.settingsFor(location, overrides),
      prompt: async (...question) => {
        const answer = await this.#services.get("prompt").ask(...question);
        if (answer !== undefined) this.#refusedLogins.notePrompt();
        return answer;
      },
      nesting: nesting && { ...nesting, key: [...nesting.key, ...this.#innerKey(location, overrides, url)] },
      owner: [this, ...policies],
      isPrivate: () => {
        hasPrompt ||= this.#services.hasPrompt();
        return hasPrompt || nesting !== undefined || policies.length > 0;
      },
    };
  }

  /** An instance keeps its operators on INNER, so it is not reused once the registry would make those differently. */
  #innerKey(location: Location, overrides: Settings, url: string): unknown[] {
    const inside = location.levels
      .slice(1)
      .flatMap((level) => [
        this.registrationOf(level.origin.scheme, url),
        ...Object.entries(this.settingsFor(level, overrides)).flat(),
      ]);
    const layers = this.#inherited((registry) => registry.#layers);
    return [...inside, ...layers, this.#services.get("credentials")];
  }

  #allPolicies(): Policy[] {
    return this.#inherited((registry) => registry.#policies);
  }

  #find(scheme: string): Registration | undefined {
    return this.#protocols.get(scheme) ?? (this.#parent ? this.#parent.#find(scheme) : undefined);
  }

  /** The ancestors' items, then this registry's. */
  #inherited<T>(own: (registry: ProtocolRegistry) => Iterable<T>): T[] {
    return [...(this.#parent ? this.#parent.#inherited(own) : []), ...own(this)];
  }
}
