import { type Endpoint, failureAt } from "../endpoint/endpoint.ts";
import { isInsideSource } from "../endpoint/upload.ts";
import { UrlError } from "../error.ts";
import type { WorkEvent } from "../operation/events.ts";
import { Operation, type WorkContext } from "../operation/operation.ts";
import { OperationQueue } from "../operation/queue.ts";
import type { Location } from "../url/location.ts";
import type { ChangeChannel, OperatorBroadcast } from "./observables.ts";
import type { MethodName } from "./option-names.ts";

/** What an operation's work is given. */
export interface OperationContext extends WorkContext<WorkEvent> {
  endpoint: Endpoint;
  /** The location of the operation's `path`. */
  location: Location;
  /** A location as a path below the operator's URL. */
  relative(location: Location): string;
  changed(channel: ChangeChannel, location: Location, from?: Location): void;
}

/** One call of an operator's method. */
export interface Call<T> {
  type: MethodName;
  path: string | undefined;
  signal: AbortSignal | undefined;
  work(context: OperationContext): Promise<T>;
  /** Called when it is over, whether it ran or not. */
  dispose?(): void;
}

/** Work that runs beside the queue, at its consumer's pace: a read, a write or a walk. */
export interface Stream {
  /** Resolves once it holds no file or connection. */
  readonly released: Promise<unknown>;
  stop(): void;
  /** Lets it finish if it is in use, and otherwise stops it. */
  windDown(): Promise<unknown>;
}

/** How long a closing operator waits for a stream that is not being used. */
export const IDLE_STREAM_MS = 3000;

const READ_ONLY: readonly MethodName[] = ["listChildren", "stat", "exists", "get", "getText", "signedUrl"];

/** Runs one operator's operations and streams, and reports them on its observables. */
export class Runner {
  readonly endpoint: Endpoint;
  readonly queue: OperationQueue<Operation>;

  readonly #broadcast: OperatorBroadcast;
  readonly #streams = new Set<Stream>();
  /** Why new calls fail. */
  #refusal: UrlError | undefined;
  #closing: Promise<void> | undefined;

  constructor(endpoint: Endpoint, broadcast: OperatorBroadcast, concurrency: number, refusal?: UrlError) {
    this.endpoint = endpoint;
    this.queue = new OperationQueue(concurrency);
    this.#broadcast = broadcast;
    this.#refusal = refusal;
  }

  /** The function that gives a path's location when its work begins. It throws if the operator is closed by now. */
  locator(path: string | undefined): () => Location {
    const refusal = this.#refusal;
    return () => {
      if (refusal) throw refusal;
      return this.endpoint.location.below(path);
    };
  }

  enqueue<T>(call: Call<T>): Operation<T> {
    const operation = this.create(call);
    this.queue.add(operation as Operation);
    return operation;
  }

  /** Makes an operation, which its caller must run. */
  create<T>({ type, path, signal, work, dispose }: Call<T>): Operation<T> {
    const [{ endpoint }, broadcast, locate] = [this, this.#broadcast, this.locator(path)];
    const base = endpoint.location;
    const relative = (location: Location): string => location.path.slice(base.path.length).replace(/^\//, "");
    const changed: OperationContext["changed"] = (channel, location, from) => {
      if (operation.state !== "inProgress") return;
      broadcast.send(channel, { operation, path: relative(location), ...(from && { from: relative(from) }) });
    };
    const operation: Operation = new Operation<unknown>({
      type,
      path,
      url: hrefOf.bind(undefined, locate),
      signal,
      readOnly: READ_ONLY.includes(type),
      work: ({ signal, emit }) => work({ signal, emit, endpoint, location: locate(), relative, changed }),
      onEvent: (event) => broadcast.relay(operation, event),
      onFinished: () => {
        dispose?.();
        const { state, error } = operation;
        if (state === "failed" && error) {
          broadcast.send("log", { level: "error", message: error.message, url: `${base.site}/`, connection: 0 });
        }
        return broadcast.send("finished", operation);
      },
    });
    return operation as Operation<T>;
  }

  /** Resolves when a stream that is made now may begin: after the operations that are already queued. */
  turnOfStream(): Promise<unknown> {
    // A stream that is started by the source of a running put must not wait for that put, or the two would deadlock.
    const isSourceOfPut = isInsideSource() && this.queue.running.some(({ type }) => type === "put");
    // A nested protocol's operator serves many requests at once, and one's read may feed another's put.
    const isNested = this.endpoint.blueprint.url.depth !== undefined;
    return isSourceOfPut || isNested ? Promise.resolve() : this.queue.settled();
  }

  /** Has `stop` and `close` act on a stream, until it is released. */
  track<S extends Stream>(stream: S): S {
    this.#streams.add(stream);
    void stream.released.then(() => this.#streams.delete(stream));
    return stream;
  }

  stop(): void {
    this.queue.stop();
    for (const stream of this.#streams) stream.stop();
  }

  close(): Promise<void> {
    this.#refusal ??= failureAt(
      this.endpoint.location,
      new UrlError("Failed", "the operator is closed; make a new one"),
    );
    this.#closing ??= (async () => {
      await this.queue.settled();
      await Promise.all([...this.#streams].map((stream) => stream.windDown()));
      await this.endpoint.leave(true);
      this.#broadcast.complete();
    })();
    return this.#closing;
  }

  /** Once all that has been asked for is over, leaves the pool. The connections stay there for others. */
  async leaveWhenDone(): Promise<void> {
    await Promise.all([this.queue.settled(), ...[...this.#streams].map(({ released }) => released)]);
    await this.endpoint.leave(false);
  }
}

function hrefOf(locate: () => Location): string | undefined {
  try {
    return locate().href;
  } catch {
    // The operation itself fails with the reason.
    return undefined;
  }
}
