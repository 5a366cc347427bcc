const MIB = 1024 * 1024;
/** The shortest range that is worth a request of its own. */
export const MIN_RANGE = 6 * MIB;
/** About what a running range moves while the connections for the others are being made. */
const HEAD_START = 8 * MIB;

/** The bytes from `start` up to `end`. */
export type Span = readonly [start: number, end: number];

/** A lane is one stream that moves one range of a split file. */
export interface Lane {
  readonly start: number;
  /** The end of the range. It shrinks when another lane takes over the rest. */
  end: number;
  /** The offset up to which bytes have been passed to the target. */
  at: number;
  /** The offset up to which bytes are known to be written. */
  written: number;
  /** The lane was split from another and has not begun. The other still covers its range, so a failure is harmless. */
  isTentative: boolean;
}

/** Sorts spans, and joins those that touch. */
function merged(spans: readonly Span[]): Span[] {
  const result: [number, number][] = [];
  for (const [start, end] of spans.filter((span) => span[1] > span[0]).sort((a, b) => a[0] - b[0])) {
    const last = result.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else result.push([start, end]);
  }
  return result;
}

/** Tracks which lane moves which bytes of a split file. It does no I/O. */
export class RangePlan {
  readonly lanes = new Set<Lane>();
  readonly #size: number;
  #done: Span[];

  constructor(size: number, done: readonly Span[]) {
    this.#size = size;
    this.#done = merged(done);
  }

  /** The bytes that are sure to have been written. */
  get written(): Span[] {
    return this.#doneAnd((lane) => lane.written);
  }

  /** How many bytes have been handed to the target. */
  get bytesDone(): number {
    return this.#doneAnd((lane) => lane.at).reduce((sum, [start, end]) => sum + end - start, 0);
  }

  /** Adds a lane for the first range that is neither written nor covered by a lane. */
  fillGap(): Lane | undefined {
    const [first, second] = this.#doneAnd((lane) => lane.end);
    const [start, next] = first?.[0] === 0 ? [first[1], second] : [0, first];
    return start < this.#size ? this.#add(start, next?.[0] ?? this.#size, false) : undefined;
  }

  /** Adds up to `most` tentative lanes, which divide the rest of the longest lane between them. */
  cut(most: number): Lane[] {
    const lanes = [...this.lanes];
    const [longest] = lanes.sort((a, b) => b.end - b.at - (a.end - a.at));
    if (!longest || lanes.some(({ isTentative }) => isTentative)) return [];
    const shared = longest.end - longest.at - HEAD_START;
    const count = Math.min(most, Math.floor(shared / MIN_RANGE) - 1);
    const startOf = (index: number): number => longest.end - (count - index) * Math.floor(shared / (count + 1));
    return Array.from({ length: count }, (_, index) => this.#add(startOf(index), startOf(index + 1), true));
  }

  /** Whether another lane has already passed the start of a tentative one. */
  isOvertaken({ start, isTentative }: Lane): boolean {
    return isTentative && this.#doneAnd((lane) => lane.at).some((span) => span[0] <= start && start < span[1]);
  }

  /** Makes a tentative lane final, and shortens the one that it was split from. False if it has been overtaken. */
  confirm(lane: Lane): boolean {
    if (!lane.isTentative) return true;
    if (this.isOvertaken(lane)) return false;
    for (const other of this.lanes) {
      if (!other.isTentative && other.start <= lane.start && other.end > lane.start) other.end = lane.start;
    }
    lane.isTentative = false;
    return true;
  }

  /** Removes a lane, and records what it has written. */
  retire(lane: Lane): void {
    this.lanes.delete(lane);
    this.#done = merged([...this.#done, [lane.start, lane.written]]);
  }

  #doneAnd(endOf: (lane: Lane) => number): Span[] {
    return merged([...this.#done, ...[...this.lanes].map((lane): Span => [lane.start, endOf(lane)])]);
  }

  #add(start: number, end: number, isTentative: boolean): Lane {
    const lane = { start, end, at: start, written: start, isTentative };
    this.lanes.add(lane);
    return lane;
  }
}
