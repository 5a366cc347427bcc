import type { Readable, Writable } from "node:stream";
import { Endpoint } from "../endpoint/endpoint.ts";
import { makeDirectories } from "../endpoint/tree.ts";
import { type PutSource, Upload } from "../endpoint/upload.ts";
import { ignoreErrors, UrlError } from "../error.ts";
import type { Attributes, UrlInfo } from "../info.ts";
import type { Operation } from "../operation/operation.ts";
import type { OperationName } from "../support.ts";
import type { Location } from "../url/location.ts";
import type { ParsedUrl } from "../url/parse.ts";
import { checkAttributes } from "./attributes.ts";
import { get, getText } from "./get.ts";
import { list } from "./list.ts";
import { OperatorObservables } from "./observables.ts";
import { ATTRIBUTES, METHOD_OPTIONS, type MethodName } from "./option-names.ts";
import type {
  ListOptions,
  OperatorOptions,
  PutOptions,
  ReadOptions,
  RecursiveOptions,
  RemoveOptions,
  RenameOptions,
  SignalOptions,
  SignedUrlOptions,
  StatOptions,
  TextOptions,
  WalkOptions,
} from "./options.ts";
import { put } from "./put.ts";
import { ReadStream } from "./read-stream.ts";
import { planRemoval, remove } from "./remove.ts";
import { rename } from "./rename.ts";
import { type Call, Runner } from "./runner.ts";
import { signedUrl } from "./signed-url.ts";
import { targetAt, targetOf } from "./target.ts";
import { checkConstructorOptions, checkMethodOptions } from "./unknown-options.ts";
import { walk } from "./walk.ts";
import { WriteStream } from "./write-stream.ts";

/** @internal What stands in for an operator's URL where that has been parsed, and its options checked, already. */
export interface Start {
  target: ParsedUrl;
  /** Every call fails with this. */
  refusal?: UrlError;
}

/** Queues operations on what lies below one URL. A `path` is a literal name below it, and is never URL-decoded. */
export class UrlOperator extends OperatorObservables implements AsyncDisposable {
  /** The URL, normalised and without its password. */
  readonly url: string;

  readonly #endpoint: Endpoint;
  readonly #options: OperatorOptions;
  readonly #runner: Runner;

  /** Takes a URL or a local path, and throws `InvalidUrl` for a malformed one. It connects on first use. */
  constructor(url: string | URL, options?: OperatorOptions);
  /** @internal */
  constructor(url: string | URL, options: OperatorOptions, start: Start);
  constructor(url: string | URL, options: OperatorOptions = {}, start?: Start) {
    super();
    const target = start?.target ?? targetOf(url, options);
    const { location, ending } = target;
    if (!start) checkConstructorOptions(new.target, "UrlOperator", options, location.origin.scheme);
    const { concurrency = 1 } = options;
    if (!(concurrency >= 1 && Math.floor(concurrency) === concurrency)) {
      throw new UrlError("Parse", "concurrency must be a whole number, 1 or more");
    }
    this.url = location.href + (ending && !location.isRoot ? "/" : "");
    this.#options = { ...options };
    this.#endpoint = new Endpoint(target, options, this.broadcast);
    this.#runner = new Runner(this.#endpoint, this.broadcast, concurrency, start?.refusal);
  }

  /** The operations that are running: at most one, unless `concurrency` is higher. */
  get currentOperations(): Operation[] {
    return this.#runner.queue.running;
  }

  /** The operations that have not begun, in order. */
  get pendingOperations(): Operation[] {
    return this.#runner.queue.pending;
  }

  /** What this URL's protocol can do. It makes no connection. */
  supportedOperations(): OperationName[] {
    return this.#endpoint.supportedOperations();
  }

  /** A new operator, with the same login and options, for `path` from here. `..` climbs, but not out of a confinement. */
  cd(path: string): UrlOperator {
    return new UrlOperator("", this.#options, { target: targetAt(this.#endpoint.blueprint.url, path) });
  }

  /** A new operator for the parent directory. A root is its own parent. */
  cdUp(): UrlOperator {
    return this.cd("../");
  }

  /** Lists a directory, in the protocol's order. */
  listChildren(path?: string, options: ListOptions = {}): Operation<UrlInfo[]> {
    return this.#enqueue("listChildren", path, options, (context) => list(context, options));
  }

  /** Yields the entries of a tree, named by their paths below `path`. It lists a directory only when the loop gets to it. */
  walk(path?: string, options: WalkOptions = {}): AsyncGenerator<UrlInfo, void> {
    this.#checkOptions("walk", options);
    return walk(this.#runner, path, options);
  }

  /** Describes a file, a directory or a link. */
  stat(path?: string, options: StatOptions = {}): Operation<UrlInfo> {
    return this.#enqueue("stat", path, options, ({ endpoint, location, signal }) =>
      endpoint.stat(location, { signal, followLinks: options.followLinks }),
    );
  }

  /** Whether anything has the name. It is false only for `NotFound`, and any other error fails it. */
  exists(path?: string, options: StatOptions = {}): Operation<boolean> {
    return this.#enqueue("exists", path, options, ({ endpoint, location, signal }) =>
      endpoint
        .stat(location, { signal, followLinks: options.followLinks })
        .catch(ignoreErrors("NotFound"))
        .then(Boolean),
    );
  }

  /** Reads a file, or a range of it, into memory, up to the `getLimit` setting (256 MiB). */
  get(path?: string, options: ReadOptions = {}): Operation<Uint8Array> {
    return this.#enqueue("get", path, options, (context) => get(context, options));
  }

  /** Reads a file as text. Without an `encoding`, bytes that are not UTF-8 fail it with `Parse`. */
  getText(path?: string, options: TextOptions = {}): Operation<string> {
    return this.#enqueue("getText", path, options, (context) => getText(context, options));
  }

  /** Streams a file of any size. It waits for earlier operations, but later ones do not wait for it. */
  read(path?: string, options: ReadOptions = {}): Readable {
    this.#checkOptions("read", options);
    const { offset, length } = options;
    const [runner, locate] = [this.#runner, this.#runner.locator(path)];
    const open = (signal: AbortSignal): AsyncIterable<Uint8Array> =>
      runner.endpoint.get(locate(), { signal, offset, length });
    return runner.track(new ReadStream(runner.turnOfStream(), open, options.signal));
  }

  /** Creates or replaces a file. An old file is replaced only once all of the new one has arrived. */
  put(path: string, data: PutSource, options: PutOptions = {}): Operation<void> {
    const upload = new Upload(data);
    return this.#enqueue(
      "put",
      path,
      options,
      (context) => put(context, upload, options),
      () => void upload.dispose(),
    );
  }

  /**
   * A Writable for a file. It finishes when the file has its name, and if it is destroyed the old file stays. It waits
   * for earlier operations, but later ones do not wait for it.
   */
  write(path: string, options: PutOptions = {}): Writable {
    this.#checkOptions("write", options);
    return this.#runner.track(new WriteStream(this.#runner, path, options));
  }

  /** Makes a directory. With `recursive` it makes the parents too, and accepts one that is already there. */
  mkdir(path: string, options: RecursiveOptions = {}): Operation<void> {
    return this.#enqueue("mkdir", path, options, async ({ endpoint, location, signal, changed }) => {
      const created = (made: Location): void => changed("createdDirectory", made);
      if (options.recursive) return makeDirectories(endpoint, location, signal, created);
      await endpoint.call("operationMkDir", location, { signal });
      created(location);
    });
  }

  /** Gives the paths that would be removed, and removes nothing. */
  remove(path: string, options: RemoveOptions & { dryRun: true }): Operation<string[]>;
  /** Removes a file, a link or an empty directory; with `recursive`, a whole tree. It never follows a link. */
  remove(path: string, options?: RemoveOptions): Operation<void>;
  remove(path: string, options: RemoveOptions = {}): Operation<void> | Operation<string[]> {
    return this.#enqueue<unknown>("remove", path, options, (context) => {
      // An undefined path is probably a bug in the caller, and must not remove the whole directory.
      if (path === undefined) throw new UrlError("InvalidUrl", 'remove needs a path; "" is the operator\'s own URL');
      return (options.dryRun ? planRemoval : remove)(context, options);
    }) as Operation<void>;
  }

  /** Renames a file or a directory, replacing a file at `to`. */
  rename(from: string, to: string, options: RenameOptions = {}): Operation<void> {
    return this.#enqueue("rename", from, options, (context) => rename(context, to, options));
  }

  /** Sets the time, the mode or the size. */
  setAttributes(path: string, attributes: Attributes, options: SignalOptions = {}): Operation<void> {
    this.#checkOptions("setAttributes", attributes, ATTRIBUTES);
    return this.#enqueue("setAttributes", path, options, async ({ endpoint, location, signal, changed }) => {
      await endpoint.call("operationSetAttributes", location, { ...checkAttributes(attributes), signal });
      changed("itemChanged", location);
    });
  }

  /** Makes a link at `path` that points to `target`, which is stored as it is given. */
  symlink(path: string, target: string, options: SignalOptions = {}): Operation<void> {
    return this.#enqueue("symlink", path, options, async ({ endpoint, location, signal, changed }) => {
      await endpoint.call("operationSymlink", location, { signal, target });
      changed("itemChanged", location);
    });
  }

  /** A URL that gives access to a file for a time, with no login. A store that has none fails it with `Unsupported`. */
  signedUrl(path?: string, options: SignedUrlOptions = {}): Operation<string> {
    return this.#enqueue("signedUrl", path, options, (context) => signedUrl(context, options));
  }

  /** Drops the operations that have not begun. They finish as `stopped`. */
  clearQueue(): void {
    this.#runner.queue.clear();
  }

  /** Ends the running operations, streams and walks, and drops the queue. The operator stays usable. */
  stop(): void {
    this.#runner.stop();
  }

  /** Waits for the queue, destroys the streams that nobody is using, ends the walks, and disconnects. */
  close(): Promise<void> {
    return this.#runner.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal For an operator that nobody will close: it leaves the pool once its present work is over. */
  leaveWhenDone(): void {
    void this.#runner.leaveWhenDone();
  }

  /** @internal The URL, options and pool client for a transfer, and a promise that the earlier operations are over. */
  handOver(): Endpoint["blueprint"] & { earlier: Promise<unknown> } {
    const { url, ...rest } = this.#endpoint.blueprint;
    return { ...rest, url: { ...url, mayBeGlob: false }, earlier: this.#runner.queue.settled() };
  }

  #checkOptions(method: MethodName, options: object, known: object = METHOD_OPTIONS[method]): void {
    checkMethodOptions(UrlOperator.prototype[method], method, options, known, this.#endpoint);
  }

  #enqueue<T>(
    type: MethodName,
    path: string | undefined,
    options: SignalOptions,
    work: Call<T>["work"],
    dispose?: () => void,
  ): Operation<T> {
    this.#checkOptions(type, options);
    return this.#runner.enqueue({ type, path, signal: options.signal, work, dispose });
  }
}
