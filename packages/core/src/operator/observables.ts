import type { Observable } from "rxjs";
import type { UrlInfo } from "../info.ts";
import { Broadcast } from "../operation/broadcast.ts";
import type { OperationEvent } from "../operation/events.ts";
import type { Operation } from "../operation/operation.ts";
import type { PoolClient } from "../pool/connection.ts";
import type { ConnectionEvent, LogEntry } from "../protocol/index.ts";

/** A change that an operation made. `path` is below the operator's URL. */
export interface ChangeEvent {
  operation: Operation;
  path: string;
  /** The old path, after a rename. */
  from?: string;
}

interface Channels {
  start: Operation;
  finished: Operation;
  newChildren: { operation: Operation; children: UrlInfo[] };
  data: { operation: Operation; data: Uint8Array };
  progress: { operation: Operation; bytesDone: number; bytesTotal: number | undefined };
  createdDirectory: ChangeEvent;
  removed: ChangeEvent;
  itemChanged: ChangeEvent;
  connectionState: ConnectionEvent;
  log: LogEntry;
}

/** The channels on which an operation reports what it changed. */
export type ChangeChannel = "createdDirectory" | "removed" | "itemChanged";

/** Feeds one operator's observables. As a pool client, it receives the log and the state of its connections. */
export class OperatorBroadcast extends Broadcast<Channels> implements PoolClient {
  readonly mayPause = true;

  relay(operation: Operation, event: OperationEvent<unknown>): void {
    if (event.type === "start") this.send("start", operation);
    else if (event.type === "children") this.send("newChildren", { operation, children: event.children });
    else if (event.type === "data") this.send("data", { operation, data: event.data });
    else if (event.type === "progress") {
      this.send("progress", { operation, bytesDone: event.bytesDone, bytesTotal: event.bytesTotal });
    }
  }

  onLog(entry: LogEntry): void {
    this.post("log", entry);
  }

  onState(event: ConnectionEvent): void {
    this.post("connectionState", event);
  }
}

/** What a {@link UrlOperator} reports. None of these ever errors, and all complete when it is closed. */
export class OperatorObservables {
  /** @internal */
  protected readonly broadcast: OperatorBroadcast = new OperatorBroadcast();

  /** Each operation, as it begins. */
  readonly start$: Observable<Operation> = this.broadcast.observable("start");
  /** Each operation exactly once, whether done, failed or stopped. */
  readonly finished$: Observable<Operation> = this.broadcast.observable("finished");
  /** The entries of each directory that is listed. */
  readonly newChildren$: Observable<{ operation: Operation; children: UrlInfo[] }> =
    this.broadcast.observable("newChildren");
  /** The bytes of a `get`, as they arrive. */
  readonly data$: Observable<{ operation: Operation; data: Uint8Array }> = this.broadcast.observable("data");
  /** For each `get` and `put`, at most ten a second and a last one. */
  readonly progress$: Observable<{ operation: Operation; bytesDone: number; bytesTotal: number | undefined }> =
    this.broadcast.observable("progress");
  readonly createdDirectory$: Observable<ChangeEvent> = this.broadcast.observable("createdDirectory");
  readonly removed$: Observable<ChangeEvent> = this.broadcast.observable("removed");
  /** After each `put`, `rename`, `setAttributes` and `symlink`. */
  readonly itemChanged$: Observable<ChangeEvent> = this.broadcast.observable("itemChanged");
  readonly connectionState$: Observable<ConnectionEvent> = this.broadcast.observable("connectionState");
  /** Commands, replies, notes and errors. A password never appears. */
  readonly log$: Observable<LogEntry> = this.broadcast.observable("log");
}
