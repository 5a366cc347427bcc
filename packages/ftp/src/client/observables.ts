import type { Broadcast, LogEntry, Operation, UrlError, UrlInfo } from "@urlop/core";
import type { Observable } from "rxjs";
import type { FtpReply } from "../reply.ts";

/** The state of a client's connection. */
export type FtpState = "unconnected" | "hostLookup" | "connecting" | "connected" | "loggedIn" | "closing";

/** A finished `get`, `put` or `append`. */
export interface TransferReport {
  operation: Operation;
  bytes: number;
  /** In milliseconds. */
  time: number;
  /** In bytes a second. */
  rate: number;
}

type Channels = {
  [Key in keyof FtpObservables as Key extends `${infer Name}$` ? Name : never]: FtpObservables[Key] extends Observable<
    infer Value
  >
    ? Value
    : never;
};

/** The subjects behind one client's observables. */
export type FtpBroadcast = Broadcast<Channels>;

/** What an {@link FtpClient} reports. None of these ever errors. */
export class FtpObservables {
  readonly commandStarted$: Observable<Operation>;
  /** Each command that started, whether done, failed or stopped. */
  readonly commandFinished$: Observable<Operation>;
  /** The queue has emptied. `error` is set if a failure or a stop emptied it. */
  readonly done$: Observable<{ error: UrlError | undefined }>;
  readonly stateChanged$: Observable<FtpState>;
  /** Each entry of a `list`. */
  readonly listInfo$: Observable<UrlInfo>;
  /** The bytes of a `get`, as they arrive. */
  readonly data$: Observable<{ operation: Operation; data: Uint8Array }>;
  /**
   * The progress of a `get`, `put` or `append`, counted from its offset: at most ten times a second, and once at the
   * end.
   */
  readonly progress$: Observable<{ operation: Operation; bytesDone: number; bytesTotal: number | undefined }>;
  readonly rawCommandReply$: Observable<FtpReply>;
  /** The new working directory, after `cd` or `cdUp`. */
  readonly changedDirectory$: Observable<string>;
  readonly transferComplete$: Observable<TransferReport>;
  /** Commands, replies, notes and errors. A password never appears. */
  readonly log$: Observable<LogEntry>;

  /** @internal */
  constructor(broadcast: FtpBroadcast) {
    this.commandStarted$ = broadcast.observable("commandStarted");
    this.commandFinished$ = broadcast.observable("commandFinished");
    this.done$ = broadcast.observable("done");
    this.stateChanged$ = broadcast.observable("stateChanged");
    this.listInfo$ = broadcast.observable("listInfo");
    this.data$ = broadcast.observable("data");
    this.progress$ = broadcast.observable("progress");
    this.rawCommandReply$ = broadcast.observable("rawCommandReply");
    this.changedDirectory$ = broadcast.observable("changedDirectory");
    this.transferComplete$ = broadcast.observable("transferComplete");
    this.log$ = broadcast.observable("log");
  }
}
