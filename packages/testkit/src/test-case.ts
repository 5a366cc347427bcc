import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import {
  Endpoint,
  type GetRequest,
  hasCode,
  type Location,
  type NetworkProtocol,
  type OperatorOptions,
  type ProtocolTraits,
  type PutReceipt,
  type PutRequest,
  settingsIn,
  stopped,
  type UrlInfo,
  UrlOperator,
} from "@urlop/core";
import { chunksOf, collect, noise } from "./data.ts";
import { demand, demandBytes } from "./demand.ts";
import type { TestProtocolOptions } from "./options.ts";
import { RawAccess } from "./raw-access.ts";
import { registryWith } from "./registry.ts";
import { meets, type Need } from "./rule.ts";
import { Spy } from "./spy.ts";

export const CASE_TIMEOUT_MS = 60_000;

/** How long the kit waits for a second request, which a store may hold back until the first has ended. */
export const LOCK_WAIT_MS = 1000;

/** What one case works with: names of its own, three ways to the plugin, and a spy on it. */
export class TestCase {
  readonly spy = new Spy();
  readonly options: TestProtocolOptions;
  /** The plugin's methods and traits, as its factory gives them. */
  readonly declared: NetworkProtocol;
  /** The plugin as an application uses it. */
  readonly operator: UrlOperator;
  /** The plugin as a transfer uses it: with any request, and without the gate's checks. */
  readonly endpoint: Endpoint;
  /** The plugin's own instance, below the layers. */
  readonly raw = new RawAccess((path) => ({
    endpoint: this.endpoint,
    location: this.locate(path),
    signal: this.signal,
  }));

  readonly #access: OperatorOptions;
  readonly #operators: UrlOperator[] = [];
  readonly #ending = new AbortController();
  readonly #place = `kit-${randomUUID().slice(0, 8)}`;
  #observer: Endpoint | undefined;

  constructor(options: TestProtocolOptions, declared: NetworkProtocol) {
    this.options = options;
    this.declared = declared;
    setMaxListeners(0, this.signal);
    const registry = registryWith(options, (factory) => this.raw.install(this.spy.watch(factory)));
    // Retries would hide a fault.
    this.#access = { retryFor: 0, timeout: this.requestTimeout, ...settingsIn(options), registry };
    this.operator = this.newOperator();
    this.endpoint = this.#newEndpoint();
  }

  /** Aborts when the case ends. */
  get signal(): AbortSignal {
    return this.#ending.signal;
  }

  get traits(): ProtocolTraits {
    return this.declared.traits ?? {};
  }

  get largeSize(): number {
    return this.options.largeSize ?? 48 * 1024 * 1024;
  }

  /** A request that hangs must time out well before its case does, so that the failure names the rule. */
  get requestTimeout(): number {
    return (this.options.caseTimeout ?? CASE_TIMEOUT_MS) / 4;
  }

  /** An endpoint that shares no instance with the others, since the pool keeps different settings apart. */
  get observer(): Endpoint {
    this.#observer ??= this.#newEndpoint({ idleTime: this.endpoint.settings.idleTime + 1 });
    return this.#observer;
  }

  has(...needs: Need[]): boolean {
    return meets(this.declared, this.options, needs);
  }

  canHold(name: string): boolean {
    return this.options.canHold?.(name) ?? true;
  }

  newOperator(more: OperatorOptions = {}): UrlOperator {
    const operator = new UrlOperator(this.options.url, { ...this.#access, ...more });
    this.#operators.push(operator);
    return operator;
  }

  /** The path for a name that is this case's own: in its directory, or with its prefix where there are no directories. */
  path(name: string): string {
    return this.has("operationMkDir") ? `${this.#place}/${name}` : `${this.#place}-${name}`;
  }

  locate(path: string): Location {
    return this.endpoint.location.below(path);
  }

  /** Sends one put, with any fields of a request. */
  async put(path: string, bytes: Uint8Array | string, fields: Partial<PutRequest> = {}): Promise<PutReceipt> {
    const request = { signal: this.signal, data: chunksOf(bytes), size: Buffer.byteLength(bytes), ...fields };
    return Object(await this.endpoint.call("operationPut", this.locate(path), request));
  }

  /** Sends one get, with any fields of a request. */
  get(path: string, fields: Partial<GetRequest> = {}): Promise<Buffer> {
    return collect(this.endpoint.get(this.locate(path), { signal: this.signal, ...fields }));
  }

  /** What another connection finds at a path during a put. It gives nothing where the store will not say. */
  peek(path: string): Promise<Buffer | "missing" | undefined> {
    const signal = AbortSignal.timeout(LOCK_WAIT_MS);
    return collect(this.observer.get(this.locate(path), { signal })).catch((error: unknown) =>
      hasCode(error, "NotFound") ? "missing" : undefined,
    );
  }

  /** Puts files under this case's own names. Each holds its name. */
  async putFiles(...names: string[]): Promise<void> {
    for (const name of names) await this.put(this.path(name), name);
  }

  /** Demands that files from {@link putFiles} are as they were. `after` names what might have harmed them. */
  async demandKept(after: string, ...names: string[]): Promise<void> {
    for (const name of names) await this.demandFile(this.path(name), name, `after ${after}, the file "${name}"`);
  }

  async demandFile(path: string, wanted: Uint8Array | string, what: string): Promise<void> {
    const got = await this.get(path).catch((cause: Error) => {
      throw new Error(`${what} cannot be read: ${cause.message}`, { cause });
    });
    demandBytes(got, typeof wanted === "string" ? Buffer.from(wanted) : wanted, what);
  }

  /** This case's entries as they are listed, under the names that were given to {@link path}. */
  async entries(announceDoubt?: () => void): Promise<UrlInfo[]> {
    const directory = this.locate(this.path("x")).parent();
    const prefix = this.has("operationMkDir") ? "" : `${this.#place}-`;
    const entries: UrlInfo[] = [];
    for await (const entry of this.endpoint.list(directory, { signal: this.signal, announceDoubt }))
      if (entry.name.startsWith(prefix)) entries.push({ ...entry, name: entry.name.slice(prefix.length) });
    return entries;
  }

  /** Demands just these entries, each as `name:type`, where the protocol can list. */
  async demandEntries(...wanted: string[]): Promise<void> {
    if (!this.has("operationListChildren")) return;
    const got = (await this.entries()).map(({ name, type }) => `${name}:${type}`);
    const [has, should] = [got, wanted].map((each) => each.toSorted().join(" "));
    demand(has === should, `the listing has "${has}", and should have "${should}"`);
  }

  /** A file to read: one of `size` bytes if the protocol can write, and else the largest that is found. */
  async sample(size: number): Promise<{ path: string; bytes: Uint8Array }> {
    if (this.has("operationPut")) {
      const [path, bytes] = [this.path("sample"), noise(size)];
      await this.operator.put(path, bytes);
      return { path, bytes };
    }
    const path = this.has("operationListChildren") ? await this.#findFile("", 0) : "";
    demand(path !== undefined, `found no file at or below ${this.operator.url} to read`);
    return { path, bytes: await this.operator.get(path) };
  }

  async open(): Promise<void> {
    if (this.has("operationMkDir")) await this.operator.mkdir(this.#place);
  }

  /** Removes what the case made, where the protocol can, and disconnects. */
  async close(): Promise<void> {
    for (const operator of this.#operators) operator.stop();
    if (this.has("operationRemove", "operationListChildren")) {
      // The operator would stat each file first, which without operationStat takes a listing each.
      const remove = (path: string, type: UrlInfo["type"]): PromiseLike<void> =>
        type === "directory"
          ? this.operator.remove(path, { recursive: true })
          : this.endpoint.call("operationRemove", this.locate(path), { signal: this.signal, type });
      const entries = await this.entries().catch(() => []);
      await Promise.allSettled(entries.map(({ name, type }) => remove(this.path(name), type)));
      if (this.has("operationMkDir")) await Promise.allSettled([remove(this.#place, "directory")]);
    }
    this.#ending.abort(stopped());
    await Promise.all([this.endpoint.leave(true), this.#observer?.leave(true)]);
    await Promise.all(this.#operators.map((operator) => operator.close()));
    await this.#access.registry?.close();
  }

  #newEndpoint(more: OperatorOptions = {}): Endpoint {
    const { url, options } = this.operator.handOver();
    return new Endpoint(url, { ...options, ...more });
  }

  async #findFile(path: string, depth: number): Promise<string | undefined> {
    if (depth === 0 && (await this.operator.stat()).type === "file") return "";
    const entries = await this.operator.listChildren(path);
    const [largest] = entries.filter(({ type }) => type === "file").sort((a, b) => (b.size ?? 0) - (a.size ?? 0));
    if (largest) return `${path}/${largest.name}`;
    for (const { name } of depth < 3 ? entries.filter(({ type }) => type === "directory").slice(0, 10) : []) {
      const found = await this.#findFile(`${path}/${name}`, depth + 1);
      if (found !== undefined) return found;
    }
    return undefined;
  }
}
