import type { Readable } from "node:stream";
import { Endpoint, failureAt } from "../endpoint/endpoint.ts";
import { makeDirectories } from "../endpoint/tree.ts";
import { isInsideSource, type PutData, Upload } from "../endpoint/upload.ts";
import { UrlError } from "../error.ts";
import * as gate from "../gate/index.ts";
import type { Attributes, UrlInfo } from "../info.ts";
import type { WorkEvent } from "../operation/events.ts";
import { Operation, type WorkContext } from "../operation/operation.ts";
import { OperationQueue } from "../operation/queue.ts";
import type { OperationName } from "../support.ts";
import type { Location } from "../url/location.ts";
import type { ParsedUrl } from "../url/parse.ts";
import { checkAttributes } from "./attributes.ts";
import { get } from "./get.ts";
import { list } from "./list.ts";
import { type ChangeChannel, OperatorObservables } from "./observables.ts";
import { ATTRIBUTES, METHOD_OPTIONS, type MethodName } from "./option-names.ts";
import type {
  ListOptions,
  OperatorOptions,
  PutOptions,
  ReadOptions,
  RecursiveOptions,
  RemoveOptions,
  SignalOptions,
  StatOptions,
} from "./options.ts";
import { put } from "./put.ts";
import { ReadStream } from "./read-stream.ts";
import { remove } from "./remove.ts";
import { checkConstructorOptions, checkMethodOptions } from "./unknown-options.ts";

interface OperationContext extends WorkContext<WorkEvent> {
  /** The location of the operation's `path`. */
  location: Location;
  changed(channel: ChangeChannel, location: Location, from?: Location): void;
}

const READ_ONLY: readonly OperationName[] = ["listChildren", "stat", "get"];

/** Queues operations on what lies below one URL. A `path` is a literal name below it, and is never URL-decoded. */
export class UrlOperator extends OperatorObservables implements AsyncDisposable {
  /** The URL, normalised and without its password. */
  readonly url: string;

  readonly #endpoint: Endpoint;
  readonly #options: OperatorOptions;
  readonly #queue: OperationQueue<Operation>;
  readonly #streams = new Set<ReadStream>();
  #closing: Promise<void> | undefined;

  /** Takes a URL or a local path, and throws `InvalidUrl` for a malformed one. It connects on first use. */
  constructor(url: string | URL, options?: OperatorOptions);
  /** @internal */
  constructor(url: string | URL, options: OperatorOptions, parsed: ParsedUrl);
  constructor(url: string | URL, options: OperatorOptions = {}, inherited?: ParsedUrl) {
    super();
    const parsed = inherited ?? Endpoint.parse(url, options);
    // An operator from `cd` has the options of its parent, which has already warned of them.
    if (!inherited) checkConstructorOptions(new.target, options, parsed.location.origin.scheme);
    const { concurrency = 1 } = options;
    if (!(concurrency >= 1 && Math.floor(concurrency) === concurrency)) {
      throw new UrlError("Parse", "concurrency must be a whole number, 1 or more");
    }
    const { location, ending } = parsed;
    this.url = location.href + (ending && !location.isRoot ? "/" : "");
    this.#options = { ...options };
    this.#endpoint = new Endpoint(parsed, options, this.broadcast);
    this.#queue = new OperationQueue(concurrency);
  }

  /** The operations that are running: at most one, unless `concurrency` is higher. */
  get currentOperations(): Operation[] {
    return this.#queue.running;
  }

  /** The operations that have not begun, in order. */
  get pendingOperations(): Operation[] {
    return this.#queue.pending;
  }

  /** What this URL's protocol can do. It makes no connection. */
  supportedOperations(): OperationName[] {
    return this.#endpoint.supportedOperations();
  }

  /** A new operator, with the same login and options, for `path` from here. `..` climbs. */
  cd(path: string): UrlOperator {
    const location = this.#endpoint.location.resolve(path);
    const ending = path.endsWith("/") ? "slash" : undefined;
    return new UrlOperator(location.href, this.#options, {
      ...this.#endpoint.blueprint.url,
      location,
      ending,
      mayBeGlob: false,
    });
  }

  /** A new operator for the parent directory. A root is its own parent. */
  cdUp(): UrlOperator {
    return this.cd("../");
  }

  /** Lists a directory, in the protocol's order. */
  listChildren(path?: string, options: ListOptions = {}): Operation<UrlInfo[]> {
    return this.#enqueue("listChildren", path, options, (context) =>
      list(this.#endpoint, context.location, options, context),
    );
  }

  /** Describes a file, a directory or a link. */
  stat(path?: string, options: StatOptions = {}): Operation<UrlInfo> {
    return this.#enqueue("stat", path, options, ({ location, signal }) =>
      this.#endpoint.stat(location, { signal, followLinks: options.followLinks }),
    );
  }

  /** Reads a file into memory, up to the `getLimit` setting (256 MiB). */
  get(path?: string, options: SignalOptions = {}): Operation<Uint8Array> {
    return this.#enqueue("get", path, options, (context) => get(this.#endpoint, context.location, context));
  }

  /** Streams a file of any size. It waits for earlier operations, but later ones do not wait for it. */
  read(path?: string, options: ReadOptions = {}): Readable {
    this.#checkOptions("read", options);
    const { offset, length, signal: userSignal } = options;
    const isClosed = this.#closing !== undefined;
    // A read that is started by the source of a running put must not wait for that put, or the two would deadlock.
    const isSourceOfPut = isInsideSource() && this.currentOperations.some(({ type }) => type === "put");
    // A nested protocol's operator serves many requests at once, and one's read may feed another's put.
    const isNested = this.#endpoint.blueprint.url.depth !== undefined;
    const stream = new ReadStream(
      isSourceOfPut || isNested ? Promise.resolve() : this.#queue.settled(),
      (signal) => this.#endpoint.get(this.#locate(path, isClosed), { signal, offset, length }),
      userSignal,
    );
    this.#streams.add(stream);
    void stream.released.then(() => this.#streams.delete(stream));
    return stream;
  }

  /** Creates or replaces a file. A stream replaces the old file only once all of it has arrived. */
  put(path: string, data: PutData, options: PutOptions = {}): Operation<void> {
    const upload = new Upload(data);
    const work = async (context: OperationContext): Promise<void> => {
      await put(this.#endpoint, context.location, upload, options, context);
      context.changed("itemChanged", context.location);
    };
    return this.#enqueue("put", path, options, work, () => void upload.dispose());
  }

  /** Makes a directory. With `recursive` it makes the parents too, and accepts one that is already there. */
  mkdir(path: string, options: RecursiveOptions = {}): Operation<void> {
    return this.#enqueue("mkdir", path, options, async ({ location, signal, changed }) => {
      const created = (made: Location): void => changed("createdDirectory", made);
      if (options.recursive) return makeDirectories(this.#endpoint, location, signal, created);
      await this.#endpoint.call("operationMkDir", location, { signal });
      created(location);
    });
  }

  /** Removes a file, a link or an empty directory; with `recursive`, a whole tree. It never follows a link. */
  remove(path: string, options: RemoveOptions = {}): Operation<void> {
    return this.#enqueue("remove", path, options, async ({ location, signal, changed }) => {
      // An undefined path is probably a bug in the caller, and must not remove the whole directory.
      if (path === undefined) throw new UrlError("InvalidUrl", 'remove needs a path; "" is the operator\'s own URL');
      await remove(this.#endpoint, location, options, signal, (gone) => changed("removed", gone));
    });
  }

  /** Renames a file or a directory, replacing a file at `to`. */
  rename(from: string, to: string, options: SignalOptions = {}): Operation<void> {
    return this.#enqueue("rename", from, options, async ({ location, signal, changed }) => {
      const target = this.#endpoint.location.below(to);
      if (target.path === location.path) await this.#endpoint.stat(location, { signal });
      else await gate.rename(this.#endpoint, location, target, { signal });
      changed("itemChanged", target, location);
    });
  }

  /** Sets the time, the mode or the size. */
  setAttributes(path: string, attributes: Attributes, options: SignalOptions = {}): Operation<void> {
    this.#checkOptions("setAttributes", attributes, ATTRIBUTES);
    return this.#enqueue("setAttributes", path, options, async ({ location, signal, changed }) => {
      await this.#endpoint.call("operationSetAttributes", location, { ...checkAttributes(attributes), signal });
      changed("itemChanged", location);
    });
  }

  /** Makes a link at `path` that points to `target`, which is stored as it is given. */
  symlink(path: string, target: string, options: SignalOptions = {}): Operation<void> {
    return this.#enqueue("symlink", path, options, async ({ location, signal, changed }) => {
      await this.#endpoint.call("operationSymlink", location, { signal, target });
      changed("itemChanged", location);
    });
  }

  /** Drops the operations that have not begun. They finish as `stopped`. */
  clearQueue(): void {
    this.#queue.clear();
  }

  /** Ends the running operations and the streams from `read`, and drops the queue. The operator stays usable. */
  stop(): void {
    this.#queue.stop();
    for (const stream of this.#streams) stream.stop();
  }

  /** Waits for the queue, destroys the streams that nobody is reading, and disconnects. */
  close(): Promise<void> {
    this.#closing ??= (async () => {
      await this.#queue.settled();
      await Promise.all([...this.#streams].map((stream) => stream.windDown()));
      await this.#endpoint.leave(true);
      this.broadcast.complete();
    })();
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal The URL, options and pool client for a transfer, and a promise that the earlier operations are over. */
  handOver(): Endpoint["blueprint"] & { earlier: Promise<unknown> } {
    const { url, ...rest } = this.#endpoint.blueprint;
    return { ...rest, url: { ...url, mayBeGlob: false }, earlier: this.#queue.settled() };
  }

  #locate(path: string | undefined, isClosed: boolean): Location {
    const { location } = this.#endpoint;
    if (isClosed) throw failureAt(location, new UrlError("Failed", "the operator is closed; make a new one"));
    return location.below(path);
  }

  #checkOptions(method: MethodName, options: object, known: object = METHOD_OPTIONS[method]): void {
    checkMethodOptions(UrlOperator.prototype[method], method, options, known, this.#endpoint);
  }

  #enqueue<T>(
    type: OperationName & MethodName,
    path: string | undefined,
    options: SignalOptions,
    work: (context: OperationContext) => Promise<T>,
    dispose?: () => void,
  ): Operation<T> {
    this.#checkOptions(type, options);
    const isClosed = this.#closing !== undefined;
    const base = this.#endpoint.location;
    const relative = (location: Location): string => location.path.slice(base.path.length).replace(/^\//, "");
    const changed: OperationContext["changed"] = (channel, location, from) => {
      if (operation.state !== "inProgress") return;
      this.broadcast.send(channel, { operation, path: relative(location), ...(from && { from: relative(from) }) });
    };
    const operation: Operation = new Operation<unknown>({
      type,
      signal: options.signal,
      readOnly: READ_ONLY.includes(type),
      work: ({ signal, emit }) => work({ signal, emit, location: this.#locate(path, isClosed), changed }),
      onEvent: (event) => this.broadcast.relay(operation, event),
      onFinished: () => {
        dispose?.();
        const { state, error } = operation;
        if (state === "failed" && error) {
          this.broadcast.send("log", { level: "error", message: error.message, url: `${base.site}/`, connection: 0 });
        }
        return this.broadcast.send("finished", operation);
      },
    });
    this.#queue.add(operation);
    return operation as Operation<T>;
  }
}
