import type { Subscriber, TeardownLogic } from "rxjs";
import { onAbort, Stopper, stopped } from "../abort.ts";
import { amendError, type UrlError } from "../error.ts";
import { toUrlError } from "../to-url-error.ts";
import { EventStream } from "./event-stream.ts";
import type { OperationEvent, WorkEvent } from "./events.ts";
import { Throttle } from "./throttle.ts";

/** An operation waits, runs, and ends in one of three ways. */
export type OperationState = "waiting" | "inProgress" | "done" | "failed" | "stopped";

/** The signal and the event callback that an operation's work receives. */
export interface WorkContext<Event> {
  signal: AbortSignal;
  /** Events of the type `progress` are throttled. */
  emit(event: Event): void;
}

/** An operation's work, and its owner's callbacks. */
export interface OperationPlan<T, Event> {
  type: string;
  path?: string;
  /** Gives {@link Operation.url}. Few callers read that, so it is not worked out ahead. */
  url?(): string | undefined;
  /** Does the work. The promise must settle soon after the signal aborts. */
  work(context: WorkContext<Event>): Promise<T>;
  /** The work changes nothing, so it may be stopped when nobody subscribes to it or awaits it. */
  readOnly?: boolean;
  signal?: AbortSignal;
  onEvent?(event: OperationEvent<T, Event>): void;
  /**
   * Called once, after the last event. It returns whether anyone observed the outcome, so that a failure counts as
   * handled.
   */
  onFinished?(): boolean;
}

let lastId = 0;

/** One piece of work: an Observable of its events, and awaitable for its result. It runs once, whoever listens. */
export class Operation<T = unknown, Event extends { type: string } = WorkEvent>
  extends EventStream<OperationEvent<T, Event>>
  implements PromiseLike<T>
{
  /** With this, TypeScript takes an operation wherever it takes a promise. */
  declare readonly [Symbol.toStringTag]: string;
  /** Unique, and rising in the order of the calls. */
  readonly id: number = ++lastId;
  /** The name of the method or function that made it. */
  readonly type: string;
  /** The path that an operator's method was called with, as it was given. */
  readonly path: string | undefined;
  /** @internal Resolves after the last event, whatever the outcome. */
  readonly finished: Promise<void>;

  readonly #url: OperationPlan<T, Event>["url"];
  #plan: OperationPlan<T, Event> | undefined;
  #state: OperationState = "waiting";
  #error: UrlError | undefined;
  #value: T | undefined;
  #awaited = false;
  #controller: Stopper | undefined;
  #markFinished: () => void = () => {};
  #outcome: Promise<T> | undefined;
  readonly #subscribers = new Set<Subscriber<OperationEvent<T, Event>>>();
  readonly #unlisten: () => void;

  /** @internal */
  constructor(plan: OperationPlan<T, Event>) {
    super(
      (subscriber) => this.#join(subscriber),
      (error) => this.#awaited && error === this.#error,
    );
    this.type = plan.type;
    this.path = plan.path;
    this.#url = plan.url;
    this.#plan = plan;
    this.finished = new Promise((resolve) => {
      this.#markFinished = resolve;
    });
    this.#unlisten = onAbort(plan.signal, () => this.halt(plan.signal?.reason));
  }

  /** The URL that an operator's method works on, without its password. A transfer has two ends, and so has none. */
  get url(): string | undefined {
    return this.#url?.();
  }

  get state(): OperationState {
    return this.#state;
  }

  /** Why it failed, or a `Stopped` error. */
  get error(): UrlError | undefined {
    return this.#error;
  }

  /** Ends the work, or drops it if it has not begun. Subscribers complete, and awaiters get `Stopped`. */
  stop(): void {
    this.halt();
  }

  // biome-ignore lint/suspicious/noThenProperty: an operation is meant to be awaited
  then<A = T, B = never>(
    onDone?: ((result: T) => A | PromiseLike<A>) | null,
    onError?: ((error: UrlError) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.#awaited = true;
    return this.#promise().then(onDone, onError);
  }

  catch<B = never>(onError?: ((error: UrlError) => B | PromiseLike<B>) | null): Promise<T | B> {
    return this.then(undefined, onError);
  }

  finally(onSettled?: (() => void) | null): Promise<T> {
    return this.then().finally(onSettled);
  }

  /**
   * @internal Stops the operation. If it has not begun, it finishes only once `after` resolves, to keep events in
   * order.
   */
  halt(cause?: unknown, after: Promise<unknown> = Promise.resolve()): void {
    if (this.#state === "waiting") void after.then(() => this.#finish());
    else if (this.#state !== "inProgress") return;
    this.#state = "stopped";
    this.#error = amendError(stopped(cause), { operation: this.type });
    this.#controller?.abort(this.#error);
  }

  /** @internal Does the work, unless it was stopped first. It never rejects. */
  async run(): Promise<void> {
    const plan = this.#plan;
    if (!plan || this.#state !== "waiting") return;
    this.#state = "inProgress";
    this.#controller = new Stopper();
    const { signal } = this.#controller;
    const emitNow = (event: OperationEvent<T, Event>): void => {
      if (this.#state === "inProgress") this.#emit(event);
    };
    const progress = new Throttle<Event>(emitNow);
    const emit = (event: Event): void => {
      if (this.#state !== "inProgress") return;
      if (event.type === "progress") progress.push(event);
      else this.#emit(event);
    };

    let failure: UrlError | undefined;
    try {
      emitNow({ type: "start" });
      signal.throwIfAborted();
      this.#value = await plan.work({ signal, emit });
    } catch (error) {
      failure = toUrlError(error);
    }
    progress.end();
    if (!signal.aborted) {
      this.#state = failure ? "failed" : "done";
      this.#error = failure && !failure.operation ? amendError(failure, { operation: this.type }) : failure;
    }
    this.#finish();
  }

  #emit(event: OperationEvent<T, Event>): void {
    for (const subscriber of [...this.#subscribers]) subscriber.next(event);
    this.#plan?.onEvent?.(event);
  }

  #finish(): void {
    const plan = this.#plan;
    this.#plan = undefined;
    this.#unlisten();
    const subscribers = [...this.#subscribers];
    for (const subscriber of subscribers) this.#sendOutcome(subscriber);
    if (this.#state === "done") plan?.onEvent?.({ type: "done", result: this.#value as T });
    const wasObserved = plan?.onFinished?.() || subscribers.length > 0;
    // With no handler on this promise, Node reports the failure as an unhandled rejection.
    if (this.#state === "failed" && !wasObserved) void this.#promise();
    this.#markFinished();
  }

  #sendOutcome(subscriber: Subscriber<OperationEvent<T, Event>>): void {
    if (this.#state === "done") subscriber.next({ type: "done", result: this.#value as T });
    if (this.#state === "failed") subscriber.error(this.#error);
    else subscriber.complete();
  }

  #promise(): Promise<T> {
    this.#outcome ??= this.finished.then(() => (this.#error ? Promise.reject(this.#error) : (this.#value as T)));
    return this.#outcome;
  }

  #join(subscriber: Subscriber<OperationEvent<T, Event>>): TeardownLogic {
    if (!this.#plan) {
      this.#outcome?.catch(() => {});
      queueMicrotask(() => this.#sendOutcome(subscriber));
      return;
    }
    this.#subscribers.add(subscriber);
    return () => {
      this.#subscribers.delete(subscriber);
      // `await` calls `then` from a microtask, so check for an awaiter only after the microtasks have run.
      if (this.#plan?.readOnly) queueMicrotask(() => process.nextTick(() => this.#stopIfUnwanted()));
    };
  }

  #stopIfUnwanted(): void {
    if (!this.#awaited && this.#subscribers.size === 0) this.halt();
  }
}

Object.defineProperty(Operation.prototype, Symbol.toStringTag, { value: "Operation", configurable: true });
