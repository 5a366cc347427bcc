import { UrlError, type UrlInfo } from "@urlop/core";
import type { Difference, TransferError, TransferEvent, TransferSummary } from "./events.ts";
import type { Item } from "./item.ts";

/** Counts one file's bytes towards the total, never the same byte twice. */
export interface Meter {
  /** The file has got this far, or its partial had. It returns whether that is further than ever before. */
  reach(position: number, isResumed?: boolean): boolean;
  /** The file is over, for good or ill. */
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
  readonly #said = new Set<string>();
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
  plan(size: number | undefined): Meter {
    let planned = size ?? 0;
    let reached = 0;
    this.#filesPlanned++;
    this.#bytesPlanned += planned;
    if (size === undefined) this.#unsized++;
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

  copied({ path, from, to }: Item, { type: kind, size }: Pick<UrlInfo, "type" | "size">, moved: number): void {
    this.summary.files++;
    this.summary.bytes += moved;
    this.lastProgressAt = performance.now();
    this.#emit({ type: "copied", path, from: from.href, to: to.href, kind, size });
  }

  created(path: string, url: string): void {
    this.summary.directories++;
    this.#emit({ type: "created", path, url });
  }

  deleted(path: string, url: string): void {
    this.summary.deleted++;
    this.#emit({ type: "deleted", path, url });
  }

  skipped({ path, from }: Pick<Item, "path" | "from">, reason: string): void {
    this.summary.skipped++;
    this.#emit({ type: "skipped", path, url: from.href, reason });
  }

  differs(path: string, reason: Difference["reason"]): void {
    const difference = { path: path || ".", reason };
    this.summary.differences.push(difference);
    this.#emit({ type: "differs", ...difference });
  }

  /** Each message is given once. */
  warn(message: string): void {
    if (this.#said.has(message)) return;
    this.#said.add(message);
    this.#emit({ type: "warning", message });
  }

  /** Several sources may meet one and the same fault in the target, which is recorded once. */
  failed(error: UrlError): void {
    if (this.#said.has(error.message)) return;
    this.#said.add(error.message);
    this.summary.failures.push(error);
    this.#emit({ type: "failed", error });
  }

  /** The error that stands for all the failures, if there were any. It has their code where they agree on one. */
  error(operation: string): TransferError | undefined {
    const { summary } = this;
    const [first, ...others] = summary.failures;
    if (!first) return undefined;
    const code = others.every((other) => other.code === first.code) ? first.code : "Failed";
    const message = others.length
      ? `${others.length + 1} things failed, the first being ${first.message}`
      : first.message;
    const { url, detail, temporary } = first;
    const cause = others.length ? first : first.cause;
    return Object.assign(new UrlError(code, message, { operation, url, detail, temporary, cause }), { summary });
  }

  #advance(): void {
    this.lastProgressAt = performance.now();
    this.progress();
  }
}
