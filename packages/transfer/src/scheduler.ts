import { TimeSlice } from "@urlop/core";
import { CallsPerTurn } from "./calls-per-turn.ts";

/** The walk pauses when this many files wait. That bounds memory, yet lets most walks end early and give a total. */
const BACKLOG = 10_000;

/** A unit of work. It must not reject. */
export type Work = () => Promise<void>;

/** Runs work with limited concurrency: the walk depth first, and files in the order in which they were found. */
export class Scheduler {
  readonly #concurrency: number;
  readonly #onWalking: (isWalking: boolean) => void;
  /** Starting hundreds of files in one turn would block the event loop. */
  readonly #callsPerTurn = new CallsPerTurn(8);
  readonly #slice = new TimeSlice();
  readonly #walks: Work[] = [];
  #files: Work[] = [];
  #nextFiles: Work[] = [];
  #running = 0;
  #walking = 0;
  #onIdle: (() => void) | undefined;

  constructor(concurrency: number, onWalking: (isWalking: boolean) => void) {
    this.#concurrency = concurrency;
    this.#onWalking = onWalking;
  }

  /** How many units of work have not begun. */
  get waiting(): number {
    return this.#walks.length + this.#files.length + this.#nextFiles.length;
  }

  /** Queues work that may find more work, such as a listing. */
  addWalk(work: Work): void {
    this.#onWalking(true);
    this.#walks.push(work);
  }

  addFile(work: Work): void {
    this.#files.push(work);
  }

  /** Drops the work that has not begun. */
  clear(): void {
    this.#walks.length = 0;
    this.#files = [];
    this.#nextFiles = [];
  }

  /** Runs until nothing is left, including work that is added meanwhile. */
  drain(): Promise<void> {
    return new Promise((resolve) => {
      this.#onIdle = resolve;
      this.#fill();
    });
  }

  #fill(): void {
    while (this.#running < this.#concurrency) {
      const waiting = this.#files.length + this.#nextFiles.length;
      const isWalkDue = waiting === 0 || (waiting < BACKLOG && this.#walking < this.#concurrency / 2);
      const walk = isWalkDue ? this.#walks.pop() : undefined;
      const work = walk ?? this.#takeFile();
      if (!work) break;
      void this.#run(work, walk ? 1 : 0);
    }
    if (this.#walking + this.#walks.length === 0) this.#onWalking(false);
    if (this.#running === 0) this.#onIdle?.();
  }

  #takeFile(): Work | undefined {
    if (this.#nextFiles.length === 0) [this.#nextFiles, this.#files] = [this.#files.reverse(), []];
    return this.#nextFiles.pop();
  }

  async #run(work: Work, walks: number): Promise<void> {
    this.#running++;
    this.#walking += walks;
    await new Promise<void>((resolve) => this.#callsPerTurn.pass(resolve));
    await work();
    if (this.#slice.isOver) await this.#slice.yieldTurn();
    this.#running--;
    this.#walking -= walks;
    this.#fill();
  }
}
