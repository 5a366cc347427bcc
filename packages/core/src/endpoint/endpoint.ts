import { unlessAborted } from "../abort.ts";
import { Backoff } from "../backoff.ts";
import { amendError, hasCode, UrlError } from "../error.ts";
import type { UrlInfo } from "../info.ts";
import { confined } from "../layers/confine.ts";
import { type AnyRequest, type CallMethod, invoke, type RequestMethod, type StreamMethod } from "../layers/wrap.ts";
import type { Nesting, PoolClient } from "../pool/connection.ts";
import type { GetRequest, NetworkProtocol, ProtocolTraits } from "../protocol/index.ts";
import { redactError } from "../redact.ts";
import { defaultRegistry } from "../registry/default-registry.ts";
import type { HostAccess, ProtocolRegistry } from "../registry/registry.ts";
import { settingsIn } from "../settings/cascade.ts";
import type { ResolvedSettings, Settings } from "../settings/settings.ts";
import { type OperationName, operationsOf, supports } from "../support.ts";
import { toUrlError } from "../to-url-error.ts";
import type { Location } from "../url/location.ts";
import { type ParsedUrl, parseUrl } from "../url/parse.ts";
import { secretOf } from "../url/token.ts";
import { asOuterError, nestingOf } from "./inner-operators.ts";
import { checkRange, sliced } from "./range.ts";

/** Where protocols come from, and the settings that go over the registry's. */
export interface AccessOptions extends Settings {
  /** The default is `defaultRegistry`. */
  registry?: ProtocolRegistry;
}

type Method<Name extends RequestMethod> = NonNullable<NetworkProtocol[Name]>;
type Fields<Name extends RequestMethod> = Omit<Parameters<Method<Name>>[0], "path">;
type Answer<Name extends CallMethod> = Awaited<ReturnType<Method<Name>>>;

/** Errors that already name their URL, and pass unchanged through the other side of a copy. */
const errorsWithUrl = new WeakSet<UrlError>();

/** The error for a failure at `location`. */
export function failureAt(location: Location, error: UrlError): UrlError {
  const located = error.url
    ? error
    : amendError(error, { message: `${location}: ${error.message}`, url: location.href });
  errorsWithUrl.add(located);
  return located;
}

// In Node 20 a spread that comes first makes each field after it slow to add.
function requestAt({ path, origin: { link } }: Location, fields: object): AnyRequest {
  return (link ? { path, link, ...fields } : { path, ...fields }) as AnyRequest;
}

/** Requests to one host, with no queue or events: what operators and transfers are both built on. */
export class Endpoint {
  readonly location: Location;
  readonly ending: ParsedUrl["ending"];
  /** The server has refused to describe an entry, as a drop box does, so it may refuse more. */
  hasRefusedStat = false;

  readonly #parsed: ParsedUrl;
  readonly #options: AccessOptions;
  readonly #registry: ProtocolRegistry;
  readonly #client: PoolClient;
  readonly #cleanups = new Set<Promise<unknown>>();
  #inner: Endpoint | undefined;
  #secret: string | undefined;
  #opening: Promise<HostAccess> | undefined;
  #access: HostAccess | undefined;
  #settings: ResolvedSettings | undefined;

  constructor(url: ParsedUrl, options: AccessOptions, client: PoolClient = {}) {
    this.location = url.location;
    this.ending = url.ending;
    this.#parsed = url;
    this.#registry = options.registry ?? defaultRegistry;
    this.#options = { ...settingsIn(options), registry: this.#registry };
    this.#client = client;
  }

  /** Parses a URL or path, going by the schemes of the registry in `options`. */
  static parse(url: string | URL, { registry = defaultRegistry }: AccessOptions): ParsedUrl {
    return parseUrl(url, (scheme) => {
      if (!registry.has(scheme)) return false;
      const { nested, webUrls } = registry.registrationOf(scheme);
      return nested ? "nested" : webUrls ? "web" : true;
    });
  }

  /** This endpoint and, for a nested URL, one for each URL inside it, from the outermost to the innermost. */
  get levels(): Endpoint[] {
    const { inner } = this.#parsed;
    this.#inner ??= inner && new Endpoint(inner, this.#options, this.#client);
    return [this, ...(this.#inner?.levels ?? [])];
  }

  get settings(): ResolvedSettings {
    this.#settings ??= this.#registry.settingsFor(this.location, settingsIn(this.#options));
    return this.#settings;
  }

  /** The URL, password included, and the options: all that it takes to make another like this. */
  get blueprint(): { url: ParsedUrl; options: AccessOptions; client: PoolClient } {
    return { url: this.#parsed, options: this.#options, client: this.#client };
  }

  /** What the protocol declares of itself. It is empty until {@link protocol} has been awaited, as any request does. */
  get traits(): ProtocolTraits {
    return this.#access?.protocol.traits ?? {};
  }

  /** Whether the sizes that this host reports can be compared with the bytes that are moved. */
  get hasExactSizes(): boolean {
    return this.settings.checkSize && !this.traits.inexactSizes;
  }

  /** Whether the protocol can describe one entry by itself, without a listing. */
  get hasStat(): boolean {
    return this.#access?.protocol.operationStat !== undefined;
  }

  /** Whether the protocol supports an operation, as an operator names it. */
  can(operation: OperationName): boolean {
    return this.#access !== undefined && supports(this.#access.protocol, operation);
  }

  /** The waits between the tries of one piece of work on this host. */
  backoff(signal: AbortSignal): Backoff {
    return new Backoff(this.settings.retryFor, signal, (note) => this.note(note));
  }

  supportedOperations(): OperationName[] {
    if (this.#access) return operationsOf(this.#access.protocol);
    return this.#registry.operationsFor(this.location, settingsIn(this.#options), this.#nesting());
  }

  /** The protocol with all its layers. It makes no connection. */
  async protocol(signal: AbortSignal): Promise<NetworkProtocol> {
    signal.throwIfAborted();
    if (!this.#access) {
      this.#opening ??= this.#open().finally(() => {
        this.#opening = undefined;
      });
      this.#access = await unlessAborted(this.#opening, signal);
    }
    return this.#access.protocol;
  }

  /** Sends a request that has one answer. */
  async call<Name extends CallMethod>(method: Name, location: Location, fields: Fields<Name>): Promise<Answer<Name>> {
    try {
      const request = requestAt(location, fields);
      const protocol = this.#ready(method, request.signal) ?? (await this.#protocolWith(method, request.signal));
      return (await invoke(protocol, method as CallMethod, request)) as Answer<Name>;
    } catch (error) {
      throw this.#errorAt(error, location);
    }
  }

  list(location: Location, fields: Fields<"operationListChildren">): AsyncGenerator<UrlInfo> {
    return this.#stream("operationListChildren", location, fields);
  }

  get(location: Location, fields: Omit<GetRequest, "path">): AsyncGenerator<Uint8Array> {
    const isWhole = fields.offset === undefined && fields.length === undefined;
    return isWhole ? this.#stream("operationGet", location, fields) : this.#getRange(location, fields);
  }

  async *#getRange(
    location: Location,
    { offset, length, ...rest }: Omit<GetRequest, "path">,
  ): AsyncGenerator<Uint8Array> {
    checkRange({ offset, length });
    const isWhole = !offset && length === undefined;
    if (isWhole || (await this.protocol(rest.signal)).traits?.rangedReads) {
      yield* this.#stream<Uint8Array>("operationGet", location, isWhole ? rest : { ...rest, offset, length });
    } else {
      yield* sliced(this.#stream("operationGet", location, rest), { offset, length });
    }
  }

  /** Asks the protocol, or else looks in the parent's listing. */
  async stat(location: Location, fields: Fields<"operationStat">): Promise<UrlInfo> {
    const { operationStat, operationListChildren } = await this.protocol(fields.signal);
    if (operationStat || !operationListChildren) {
      const asked =
        this.ending && location.path === this.location.path ? { expectsDirectory: true, ...fields } : fields;
      try {
        return { ...(await this.call("operationStat", location, asked)), name: location.name };
      } catch (error) {
        this.hasRefusedStat ||= hasCode(error, "PermissionDenied", "Unsupported");
        throw error;
      }
    }
    if (location.isRoot) return { name: "", type: "directory" };
    let found: UrlInfo | undefined;
    try {
      for await (const info of this.list(location.parent(), { signal: fields.signal })) {
        if (info.name === location.name) found = info;
      }
    } catch (error) {
      if (!found || fields.signal.aborted) throw error;
    }
    if (!found) throw failureAt(location, new UrlError("NotFound", "no such file or directory"));
    return found;
  }

  /** Whether the host takes `ms` or more to answer, going by the stats so far. The first may include a handshake. */
  async isSlowerThan(ms: number, signal: AbortSignal): Promise<boolean> {
    if (!(await this.protocol(signal)).operationStat) return false;
    const { latency } = this.#access as HostAccess;
    if (latency.least >= ms && latency.samples < 2)
      await this.stat(this.location, { signal, followLinks: true }).catch(() => signal.throwIfAborted());
    return latency.samples > 0 && latency.least >= ms;
  }

  /** Starts the logins for this many connections, which are soon to be needed. */
  connectAhead(count: number): void {
    this.#access?.growTo(count);
  }

  /** Adds a line to the log of this host. */
  note(message: string): void {
    this.#access?.log("info", message);
  }

  /** Work that outlives its operation, such as clearing up after a stop. {@link leave} waits for it. */
  addChore(cleanup: Promise<unknown>): void {
    this.#cleanups.add(cleanup);
    void cleanup.finally(() => this.#cleanups.delete(cleanup));
  }

  /** Resolves when the chores that have been added so far are over. */
  async choresDone(): Promise<void> {
    await Promise.all(this.#cleanups);
  }

  /** Gives up this endpoint's share of the pool. */
  async leave(disconnect: boolean): Promise<void> {
    await this.choresDone();
    await this.#access?.leave(disconnect);
    await this.#inner?.leave(disconnect);
  }

  async #open(): Promise<HostAccess> {
    try {
      const credentials = await this.#registry.credentialsFor(this.location, this.#parsed.password);
      this.#secret = secretOf(this.location.origin, credentials);
      const { root } = this.#parsed;
      const access = this.#registry.open(
        this.location,
        credentials,
        settingsIn(this.#options),
        this.#client,
        this.#nesting(),
      );
      return root === undefined ? access : { ...access, protocol: confined(access.protocol, root) };
    } catch (error) {
      throw this.#errorAt(error, this.location);
    }
  }

  #nesting(): Nesting | undefined {
    return nestingOf(this.#parsed, this.#options);
  }

  #ready(method: RequestMethod, signal: AbortSignal): NetworkProtocol | undefined {
    const protocol = this.#access?.protocol;
    return protocol?.[method] && !signal.aborted ? protocol : undefined;
  }

  async #protocolWith(method: RequestMethod, signal: AbortSignal): Promise<NetworkProtocol> {
    const protocol = await this.protocol(signal);
    if (protocol[method]) return protocol;
    const supported = operationsOf(protocol).join(", ") || "nothing";
    const name = method.replace(/^operation(.)/, (_, first: string) => first.toLowerCase()).replace("mkDir", "mkdir");
    throw new UrlError(
      "Unsupported",
      `${this.location.origin.scheme}: does not support ${name}; it supports ${supported}`,
    );
  }

  async *#stream<T>(
    method: StreamMethod,
    location: Location,
    fields: Fields<"operationGet"> & Fields<"operationListChildren">,
  ): AsyncGenerator<T> {
    try {
      const protocol = this.#ready(method, fields.signal) ?? (await this.#protocolWith(method, fields.signal));
      yield* invoke(protocol, method, requestAt(location, fields)) as AsyncIterable<T>;
    } catch (error) {
      throw this.#errorAt(error, location);
    }
  }

  #errorAt(thrown: unknown, location: Location): UrlError {
    const error = toUrlError(thrown);
    if (errorsWithUrl.has(error)) return error;
    return failureAt(location, location.origin.inner ? asOuterError(error) : redactError(error, this.#secret));
  }
}
