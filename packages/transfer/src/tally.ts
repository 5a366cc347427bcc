import { UrlError, type UrlInfo } from "@urlop/core";
import type { Difference, TransferError, TransferEvent, TransferSummary } from "./events.ts";

/** Counts one file's bytes towards the total, never the same byte twice. */
export interface Meter {
  /** Reports the file's position, and returns whether it is a new maximum. `isResumed` is for a partial's bytes. */
  reach(position: number, isResumed?: boolean): boolean;
  /** Reports that the file has finished or failed. */
  end(): void;
}

/** Keeps a transfer's summary, and emits an event for each thing that goes into it. */
export class Tally {
  readonly summary: TransferSummary = {
    files: 0,
    bytes: 0,
    directories: 0,
    unchanged: 0,
    skipped: 0,
    deleted: 0,
    differences: [],
    failures: [],
  };
  /** When a byte last moved or a file last arrived. */
  lastProgressAt = performance.now();

  readonly #emit: (event: TransferEvent) => void;
  readonly #reported = new Set<string>();
  #bytesDone = 0;
  #bytesResumed = 0;
  #bytesPlanned = 0;
  #filesDone = 0;
  #filesPlanned = 0;
  #unsized = 0;
  #isPlanned = false;

  constructor(emit: (event: TransferEvent) => void) {
    this.#emit = emit;
  }

  /** Adds a file to the totals. */
  plan(size: number | undefined): void {
    this.#filesPlanned++;
    this.#bytesPlanned += size ?? 0;
    if (size === undefined) this.#unsized++;
  }

  /** Starts metering a file that was planned with this size. */
  begin(size: number | undefined): Meter {
    let planned = size ?? 0;
    let reached = 0;
    return {
      reach: (position, isResumed) => {
        if (position <= reached) return false;
        if (isResumed) this.#bytesResumed += position - reached;
        this.#bytesDone += position - reached;
        this.#bytesPlanned += Math.max(0, position - planned);
        planned = Math.max(planned, position);
        reached = position;
        this.#advance();
        return true;
      },
      end: () => {
        this.#bytesPlanned -= planned - reached;
        this.#filesDone++;
        if (size === undefined) this.#unsized--;
        this.progress();
      },
    };
  }

  /** The totals are given only once the walk has ended, since until then they would be too low. */
  setPlanned(isPlanned: boolean): void {
    this.#isPlanned = isPlanned;
  }

  progress(): void {
    this.#emit({
      type: "progress",
      bytesDone: this.#bytesDone,
      bytesTotal: this.#isPlanned && this.#unsized === 0 ? this.#bytesPlanned : undefined,
      bytesResumed: this.#bytesResumed,
      filesDone: this.#filesDone,
      filesTotal: this.#isPlanned ? this.#filesPlanned : undefined,
    });
  }

  copied(
    path: string,
    from: string,
    to: string,
    { type: kind, size }: Pick<UrlInfo, "type" | "size">,
    moved: number,
  ): void {
    this.summary.files++;
    this.summary.bytes += moved;
    this.lastProgressAt = performance.now();
    this.#emit({ type: "copied", path, from, to, kind, size });
  }

  created(path: string, url: string): void {
    this.summary.directories++;
    this.#emit({ type: "created", path, url });
  }

  deleted(path: string, url: string): void {
    this.summary.deleted++;
    this.#emit({ type: "deleted", path, url });
  }

  skipped(path: string, url: string, reason: string): void {
    this.summary.skipped++;
    this.#emit({ type: "skipped", path, url, reason });
  }

  differs(path: string, reason: Difference["reason"]): void {
    const difference = { path: path || ".", reason };
    this.summary.differences.push(difference);
    this.#emit({ type: "differs", ...difference });
  }

  /** Emits a warning, unless the same one was emitted before. */
  warn(message: string): void {
    if (this.#reported.has(message)) return;
    this.#reported.add(message);
    this.#emit({ type: "warning", message });
  }

  /** Records a failure. Several sources may meet the same failure in the target, which is recorded once. */
  failed(error: UrlError): void {
    if (this.#reported.has(error.message)) return;
    this.#reported.add(error.message);
    this.summary.failures.push(error);
    this.#emit({ type: "failed", error });
  }

  /** One error for all the failures, if there were any. It has their code if they agree, and otherwise `Failed`. */
  error(operation: string): TransferError | undefined {
    const { summary } = this;
    const [first, ...others] = summary.failures;
    if (!first) return undefined;
    const code = others.every((other) => other.code === first.code) ? first.code : "Failed";
    const message = others.length
      ? `${others.length + 1} things failed, the first being ${first.message}`
      : first.message;
    const { url, detail, temporary } = first;
    const reason = others.every((other) => other.reason === first.reason) ? first.reason : undefined;
    const cause = others.length ? first : first.cause;
    return Object.assign(new UrlError(code, message, { reason, operation, url, detail, temporary, cause }), {
      summary,
    });
  }

  #advance(): void {
    this.lastProgressAt = performance.now();
    this.progress();
  }
}
