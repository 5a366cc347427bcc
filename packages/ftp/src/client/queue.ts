import { Operation, OperationQueue, Watchdog, type WorkEvent } from "@urlop/core";
import type { RequestControls, Session } from "../session/session.ts";
import type { ClientConnection } from "./connection.ts";
import type { FtpBroadcast } from "./observables.ts";

/** What the work of one command is given. */
export interface CommandContext {
  controls: RequestControls;
  /** Throws if there is no connection. */
  session(): Session;
  emit(event: WorkEvent): void;
  /** Pauses the time-out while the command waits for the caller's own stream. */
  waitFor<T>(work: Promise<T>): Promise<T>;
  /** Runs a part of the command under a time-out of its own, and leaves the connection usable or dropped. */
  attempt<T>(work: (context: CommandContext) => Promise<T>): Promise<T>;
}

/** A command to be queued. */
export interface CommandPlan<T> {
  type: string;
  /** The path that it acts on, for an error's message. */
  subject?: string;
  signal?: AbortSignal;
  /** The command changes nothing, so stopping it does not clear the commands queued after it. */
  readOnly?: boolean;
  work(context: CommandContext): Promise<T>;
  /** Called when the command succeeds, before it is reported as finished. */
  onDone?(result: T, operation: Operation): void;
  /** Called when the command has ended in any way, also if it never began. It returns whether it reports a failure. */
  onEnded?(operation: Operation): boolean;
  dispose?(): void;
}

/**
 * Runs a client's commands one at a time. A failure clears the queue, since later commands may depend on the failed
 * one.
 */
export class CommandQueue {
  current: Operation | undefined;
  readonly #queue = new OperationQueue<Operation>(1);
  readonly #connection: ClientConnection;
  readonly #broadcast: FtpBroadcast;
  #aborted: Operation | undefined;

  constructor(connection: ClientConnection, broadcast: FtpBroadcast) {
    this.#connection = connection;
    this.#broadcast = broadcast;
  }

  get hasPending(): boolean {
    return this.#queue.hasPending;
  }

  clear(): void {
    this.#queue.clear();
  }

  async abort(): Promise<void> {
    const settled = this.#queue.settled();
    this.#aborted = this.current;
    this.#queue.stop();
    await settled;
  }

  /** Stops a command, and drops those that are behind it now. Whatever is added afterwards runs. */
  cancel(operation: Operation): void {
    if (operation.state !== "waiting" && operation.state !== "inProgress") return;
    if (operation === this.current) this.#aborted = operation;
    for (const later of this.#queue.pending) if (later.id > operation.id) later.halt(undefined, operation.finished);
    operation.halt();
  }

  add<T>(plan: CommandPlan<T>): Operation<T> {
    const { type, signal, readOnly } = plan;
    const operation: Operation = new Operation<unknown>({
      type,
      signal,
      readOnly,
      work: ({ signal: own, emit }) =>
        this.#attempt(plan.work, own, emit, (failure) => this.#connection.toCommandError(failure, plan.subject)),
      onEvent: (event) => {
        if (event.type === "start") this.#start(operation);
        else if (event.type === "done") plan.onDone?.(event.result as T, operation);
        else if (event.type === "children") for (const info of event.children) this.#broadcast.send("listInfo", info);
        else if (event.type === "data") this.#broadcast.send("data", { operation, data: event.data });
        else this.#broadcast.send("progress", { operation, bytesDone: event.bytesDone, bytesTotal: event.bytesTotal });
      },
      onFinished: () => {
        plan.dispose?.();
        const isReported = plan.onEnded?.(operation) ?? false;
        return (this.current === operation && this.#finish(operation, readOnly)) || isReported;
      },
    });
    this.#queue.add(operation);
    return operation as Operation<T>;
  }

  #start(operation: Operation): void {
    this.current = operation;
    this.#connection.setIdle(false);
    this.#broadcast.send("commandStarted", operation);
  }

  async #attempt<T>(
    work: CommandPlan<T>["work"],
    signal: AbortSignal,
    emit: CommandContext["emit"],
    toError = (failure: unknown): unknown => failure,
  ): Promise<T> {
    const connection = this.#connection;
    const watch = new Watchdog(signal, connection.settings.timeout);
    const controls = { ...watch.controls, keepsSession: true };
    const waitFor = <V>(pending: Promise<V>): Promise<V> => {
      watch.pause();
      return pending.finally(() => watch.resume());
    };
    const attempt: CommandContext["attempt"] = (part) => waitFor(this.#attempt(part, signal, emit));
    let failure: unknown;
    try {
      return await work({ controls, session: () => connection.session(controls), emit, waitFor, attempt });
    } catch (error) {
      failure = controls.signal.aborted ? controls.signal.reason : error;
      throw toError(failure);
    } finally {
      watch.end();
      await connection.recoverOrDrop(failure);
    }
  }

  /** Reports the end of a command, and returns whether any subscriber received the report. */
  #finish(operation: Operation, readOnly = false): boolean {
    const { state, error } = operation;
    // `abort` has cleared the queue already, and what was added since then is meant to run.
    if (state === "failed" || (state === "stopped" && !readOnly && this.#aborted !== operation)) this.clear();
    if (state === "failed") this.#connection.log("error", error?.message ?? "");
    const wasObserved = this.#broadcast.send("commandFinished", operation);
    this.current = undefined;
    this.#connection.setIdle(true);
    return (!this.hasPending && this.#broadcast.send("done", { error })) || wasObserved;
  }
}
