import {
  gate,
  hasCode,
  ignoreErrors,
  type Location,
  partialName,
  randomHash,
  readListingPatiently,
  shortStem,
  stemOfPartial,
  type UrlInfo,
} from "@urlop/core";
import { parentOf, type SourcePair } from "../pair.ts";
import type { Run } from "../run.ts";
import { partialsFor, partialsIn } from "../walk/pairing.ts";

/** How many hex digits of a partial's hash come from its source's mark (its fingerprint). The rest are random. */
const MARK_DIGITS = 10;

function hashIn({ name }: UrlInfo): string {
  return name.split(".").at(-2) as string;
}

/**
 * The partials of one file. Two runs never write to the same partial, since a server that truncates a file on opening
 * would leave a hole in the other run's data. So each name ends in random digits, and a run renames another run's
 * partial before it resumes it.
 */
export class FilePartials {
  /** The NAME in the names of this run's partials. */
  stem: string;

  readonly #run: Run;
  readonly #pair: SourcePair;
  readonly #file: Location;
  /** This run's hash for each mark that it has written under. */
  readonly #own = new Map<string, string>();
  /** The hashes of this run's partials that may still be in the target. */
  readonly #written = new Set<string>();
  /** The partials that other runs have left. Unset if the directory cannot be listed. */
  #others: UrlInfo[] | undefined;

  private constructor(run: Run, pair: SourcePair, others: readonly UrlInfo[] | undefined) {
    this.#run = run;
    this.#pair = pair;
    this.#file = run.targetOf(pair).location;
    this.#others = others?.slice();
    this.stem = this.#file.name;
    // An earlier run has found that the server needs the short stem.
    if (others?.length && others.every(({ name }) => stemOfPartial(name) === shortStem(this.stem))) this.shorten();
  }

  /** Finds a file's partials. If the walk has not listed the file's directory, this does, once for the run. */
  static async of(run: Run, pair: SourcePair, isStaged: boolean): Promise<FilePartials> {
    if (pair.partials || !isStaged) return new FilePartials(run, pair, pair.partials ?? []);
    const { endpoint, location } = run.targetOf({ to: parentOf(pair.to) });
    const all = await run.once(`partials in ${location.path}`, async () => {
      const wants = (name: string): boolean => stemOfPartial(name) !== undefined;
      const { entries, error } = await readListingPatiently(endpoint, location, run.signal, wants);
      return error ? undefined : partialsIn(entries);
    });
    return new FilePartials(run, pair, all && partialsFor(all, run.targetOf(pair).location.name));
  }

  locate(hash: string): Location {
    return this.#file.parent().resolve(partialName(this.stem, hash));
  }

  /** Changes to the short stem, after the server has refused a partial. It returns false if that changes nothing. */
  shorten(): boolean {
    const stem = shortStem(this.#file.name) ?? this.stem;
    if (stem === this.stem) return false;
    this.forgetAll();
    this.stem = stem;
    return true;
  }

  /** Returns a new hash for each mark. They share their random digits, to show that the partials belong together. */
  create<Marks extends string[]>(...marks: Marks): Marks {
    const ending = randomHash().slice(MARK_DIGITS);
    return marks.map((mark) => {
      const hash = mark.slice(0, MARK_DIGITS) + ending;
      this.#own.set(mark, hash);
      this.#written.add(hash);
      this.#run.livePartials.add(hash);
      return hash;
    }) as Marks;
  }

  /** The hashes of the partials that an earlier try has left for these marks. Another run's are renamed first. */
  async takeOver<Marks extends [string, ...string[]]>(...marks: Marks): Promise<Marks | undefined> {
    const { target, signal } = this.#run;
    if (this.#own.has(marks[0])) return marks.map((mark) => this.#own.get(mark)) as Marks;
    const found = await this.#largest(marks[0]);
    if (found === undefined) return undefined;
    const own = this.create(...marks);
    try {
      for (const [at, mark] of marks.entries()) {
        const hash = found === marks[0] ? mark : mark.slice(0, MARK_DIGITS) + found.slice(MARK_DIGITS);
        await gate.renameOnce(target, this.locate(hash), this.locate(own[at] as string), { signal, type: "file" });
        this.#others = this.#others?.filter((entry) => hashIn(entry) !== hash);
      }
      return own;
    } catch (error) {
      if (!hasCode(error, "NotFound", "PermissionDenied", "Unsupported", "Failed")) throw error;
      this.#own.delete(marks[0]);
      return undefined;
    }
  }

  /** Notes that a partial of this run's is no longer there. */
  forget(hash: string): void {
    for (const [mark, own] of this.#own) if (own === hash) this.#own.delete(mark);
    this.#written.delete(hash);
    this.#run.livePartials.delete(hash);
  }

  forgetAll(): void {
    for (const hash of this.#written) this.forget(hash);
  }

  /** Removes a partial of this run's. */
  async discard(hash: string): Promise<void> {
    await gate.discard(this.#run.target, this.locate(hash), this.#run.signal);
    this.forget(hash);
  }

  /** After a failure, renames a partial to its source's whole mark, so that a later run finds it without a listing. */
  async park(mark: string): Promise<void> {
    const { target, signal } = this.#run;
    const hash = this.#own.get(mark);
    // After a stop the rename would run in the background, and could make the next run's listing out of date.
    if (hash !== undefined && !(signal.aborted && this.#others))
      await gate.renamePartial(target, this.locate(hash), this.locate(mark), signal);
  }

  /** Removes the other partials of the file, now that it has arrived. */
  async clear(): Promise<void> {
    const { target, signal, livePartials } = this.#run;
    for (const hash of this.#written) await this.discard(hash);
    for (const entry of this.#others ?? []) {
      if (livePartials.has(hashIn(entry))) continue;
      const location = this.#file.parent().resolve(entry.name);
      // One that has changed since it was listed is being written by another run.
      const now = await gate.lookUp(target, location, signal).catch(() => entry);
      if (now && !gate.looksSame(now, entry)) continue;
      if (!(await this.#isInSource(entry))) await gate.discard(target, location, signal);
    }
  }

  /** A file that the source also has is the user's own, even if it is named like a partial. */
  async #isInSource({ name }: UrlInfo): Promise<boolean> {
    if (this.#pair.known?.isStream) return false;
    const { endpoint, location } = this.#run.sourceOf(this.#pair);
    const beside = { endpoint, location: location.parent().resolve(name) };
    return (await gate.lookInSource(beside, this.#run.signal).catch(() => undefined))?.type === "file";
  }

  /** The hash of the largest partial that another run has left for a mark. */
  async #largest(mark: string): Promise<string | undefined> {
    const { target, signal } = this.#run;
    if (!this.#others) {
      const parked = await target
        .stat(this.locate(mark), { signal, followLinks: !target.traits.local })
        .catch(ignoreErrors("NotFound", "PermissionDenied", "Unsupported"));
      return parked?.type === "file" ? mark : undefined;
    }
    // A link under a partial's name would lead the bytes somewhere else.
    const [best] = this.#others
      .filter((entry) => entry.type === "file" && hashIn(entry).startsWith(mark.slice(0, MARK_DIGITS)))
      .sort((a, b) => (b.size ?? 0) - (a.size ?? 0));
    return best && hashIn(best);
  }
}
