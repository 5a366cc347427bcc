import { Pacer, Turnstile } from "@urlop/core";

/** How many files may wait before the walk does. It bounds memory, and still lets most walks end early and give a total. */
const BACKLOG = 10_000;

/** It must not reject. */
export type Task = () => Promise<void>;

/** Runs a few tasks at a time: the walk depth first, and the work on files in the order that it was found. */
export class Scheduler {
  readonly #width: number;
  readonly #onWalking: (isWalking: boolean) => void;
  /** Hundreds of tasks that began together would hold the event loop. */
  readonly #turnstile = new Turnstile(8);
  readonly #pacer = new Pacer();
  readonly #walks: Task[] = [];
  #files: Task[] = [];
  #nextFiles: Task[] = [];
  #running = 0;
  #walking = 0;
  #onIdle: (() => void) | undefined;

  constructor(width: number, onWalking: (isWalking: boolean) => void) {
    this.#width = width;
    this.#onWalking = onWalking;
  }

  /** How many tasks have not begun. */
  get waiting(): number {
    return this.#walks.length + this.#files.length + this.#nextFiles.length;
  }

  /** A task that may find more to do. */
  addWalk(task: Task): void {
    this.#onWalking(true);
    this.#walks.push(task);
  }

  addFile(task: Task): void {
    this.#files.push(task);
  }

  /** Drops the tasks that have not begun. */
  clear(): void {
    this.#walks.length = 0;
    this.#files = [];
    this.#nextFiles = [];
  }

  /** Runs until nothing is left, tasks that are added meanwhile included. */
  drain(): Promise<void> {
    return new Promise((resolve) => {
      this.#onIdle = resolve;
      this.#fill();
    });
  }

  #fill(): void {
    while (this.#running < this.#width) {
      const waiting = this.#files.length + this.#nextFiles.length;
      const isWalkDue = waiting === 0 || (waiting < BACKLOG && this.#walking < this.#width / 2);
      const walk = isWalkDue ? this.#walks.pop() : undefined;
      const task = walk ?? this.#takeFile();
      if (!task) break;
      void this.#run(task, walk ? 1 : 0);
    }
    if (this.#walking + this.#walks.length === 0) this.#onWalking(false);
    if (this.#running === 0) this.#onIdle?.();
  }

  #takeFile(): Task | undefined {
    if (this.#nextFiles.length === 0) [this.#nextFiles, this.#files] = [this.#files.reverse(), []];
    return this.#nextFiles.pop();
  }

  async #run(task: Task, walks: number): Promise<void> {
    this.#running++;
    this.#walking += walks;
    await new Promise<void>((resolve) => this.#turnstile.pass(resolve));
    await task();
    if (this.#pacer.due) await this.#pacer.rest();
    this.#running--;
    this.#walking -= walks;
    this.#fill();
  }
}
