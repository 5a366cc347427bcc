import { createHash, randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import {
  defaultRegistry,
  Endpoint,
  ignoring,
  type OperationName,
  type OperatorOptions,
  parseUrl,
  Upload,
  type UrlErrorCode,
  type UrlInfo,
  UrlOperator,
} from "@urlop/core";
import type { TestProtocolOptions } from "./options.ts";
import { Spy } from "./spy.ts";

/** How long a plugin gets to let go of something, which it may do in the background. */
const SETTLE_MS = 3000;

export const CASE_TIMEOUT_MS = 60_000;

/** One thing that every protocol must do, if it supports what the rule `needs`. */
export interface Rule {
  says: string;
  needs: OperationName[];
  check(bench: Bench): Promise<void>;
}

/** Bytes in which any shift, gap or repeat shows. */
export function noise(size: number, seed = ""): Buffer {
  return createHash("shake128", { outputLength: size }).update(seed).digest();
}

export function demand(condition: unknown, otherwise: string): asserts condition {
  if (!condition) throw new Error(otherwise);
}

export function demandBytes(got: Uint8Array, wanted: Uint8Array, what: string): void {
  demand(got.length === wanted.length, `${what} has ${got.length} bytes, and should have ${wanted.length}`);
  demand(Buffer.compare(got, wanted) === 0, `${what} has the right length, but other bytes`);
}

export async function demandCode(work: PromiseLike<unknown>, what: string, ...codes: UrlErrorCode[]): Promise<void> {
  const error = await work.then(
    () => undefined,
    (thrown) => thrown,
  );
  demand(error, `${what} succeeded, and should fail with ${codes.join(" or ")}`);
  demand(
    codes.includes(error.code),
    `${what} failed with ${error.code} (${error.message}), and should with ${codes.join(" or ")}`,
  );
}

/** Waits until `problem` gives nothing, and throws what it gives if that takes too long. */
export async function eventually(problem: () => string | false): Promise<void> {
  for (const deadline = Date.now() + SETTLE_MS; problem(); await sleep(5))
    demand(Date.now() < deadline, `${problem()}`);
}

/** What one case works with: an operator on a place of its own, and a spy on the plugin. */
export class Bench {
  readonly spy = new Spy();
  readonly options: TestProtocolOptions;
  readonly at: UrlOperator;
  readonly #access: OperatorOptions;
  readonly #operators: UrlOperator[] = [];
  readonly #supported: OperationName[];
  readonly #place = `kit-${randomUUID().slice(0, 8)}`;

  constructor(options: TestProtocolOptions) {
    const { registry: parent = defaultRegistry, url } = options;
    const { scheme } = parseUrl(url, (each) => parent.has(each)).location.origin;
    const { factory, ...declared } = parent.registrationOf(scheme);
    this.options = options;
    // Retries would hide a fault. A request that hangs must time out well before its case does, to be named.
    this.#access = {
      retryFor: 0,
      timeout: (options.caseTimeout ?? CASE_TIMEOUT_MS) / 4,
      ...options,
      registry: parent.createChild().register(scheme, this.spy.watch(factory), declared),
    };
    this.at = this.operator();
    this.#supported = this.at.supportedOperations();
  }

  get largeSize(): number {
    return this.options.largeSize ?? 48 * 1024 * 1024;
  }

  supports(operation: OperationName): boolean {
    return this.#supported.includes(operation);
  }

  operator(more: OperatorOptions = {}): UrlOperator {
    const operator = new UrlOperator(this.options.url, { ...this.#access, ...more });
    this.#operators.push(operator);
    return operator;
  }

  /** Sends a put as a transfer would, with what an operator cannot give. It does nothing unless the protocol can resume. */
  async putAt(path: string, bytes: Uint8Array, offset: number): Promise<boolean> {
    const { url, options } = this.at.handOver();
    const [endpoint, { signal }] = [new Endpoint(url, options), new AbortController()];
    try {
      if (!(await endpoint.protocol(signal)).traits?.resumableWrites) return false;
      const data = await new Upload(bytes.subarray(offset)).open(signal);
      const put = endpoint.call("operationPut", url.location.below(path), { signal, data, offset, size: bytes.length });
      return (await put.then(() => true, ignoring("Unsupported"))) ?? false;
    } finally {
      await endpoint.leave(true);
    }
  }

  /** The path for a name that is this case's own: in its directory, or with its prefix where there are no directories. */
  path(name: string): string {
    return this.#hasDirectory ? `${this.#place}/${name}` : `${this.#place}-${name}`;
  }

  /** This case's entries, under the names that were given to {@link path}. */
  async entries(): Promise<UrlInfo[]> {
    if (this.#hasDirectory) return this.at.listChildren(this.#place);
    const own = (await this.at.listChildren()).filter(({ name }) => name.startsWith(`${this.#place}-`));
    return own.map((entry) => ({ ...entry, name: entry.name.slice(this.#place.length + 1) }));
  }

  /** A file to read: one of `size` bytes if the protocol can write, and else the largest that is found. */
  async sample(size: number): Promise<{ path: string; bytes: Uint8Array }> {
    if (this.supports("put")) {
      const [path, bytes] = [this.path("sample"), noise(size)];
      await this.at.put(path, bytes);
      return { path, bytes };
    }
    const path = this.supports("listChildren") ? await this.#findFile("", 0) : "";
    demand(path !== undefined, `found no file at or below ${this.at.url} to read`);
    return { path, bytes: await this.at.get(path) };
  }

  async open(): Promise<void> {
    if (this.#hasDirectory) await this.at.mkdir(this.#place);
  }

  /** Removes what the case made, where the protocol can, and disconnects. */
  async close(): Promise<void> {
    for (const operator of this.#operators) operator.stop();
    if (this.supports("remove") && this.supports("listChildren")) {
      const made = this.#hasDirectory
        ? [this.#place]
        : (await this.entries().catch(() => [])).map(({ name }) => this.path(name));
      await Promise.allSettled(made.map((path) => this.at.remove(path, { recursive: true })));
    }
    await Promise.all(this.#operators.map((operator) => operator.close()));
    await this.#access.registry?.close();
  }

  get #hasDirectory(): boolean {
    return this.supports("mkdir") && !this.options.impliedDirectories;
  }

  async #findFile(path: string, depth: number): Promise<string | undefined> {
    if (depth === 0 && (await this.at.stat()).type === "file") return "";
    const entries = await this.at.listChildren(path);
    const [largest] = entries.filter(({ type }) => type === "file").sort((a, b) => (b.size ?? 0) - (a.size ?? 0));
    if (largest) return `${path}/${largest.name}`;
    for (const { name } of depth < 3 ? entries.filter(({ type }) => type === "directory").slice(0, 10) : []) {
      const found = await this.#findFile(`${path}/${name}`, depth + 1);
      if (found !== undefined) return found;
    }
    return undefined;
  }
}
