import {
  discard,
  fingerprint,
  hasCode,
  ignoring,
  isStaged,
  partialName,
  randomHash,
  type UrlInfo,
  type WriteOptions,
  writeFile,
} from "@urlop/core";
import { compareTimes, haveSameBytes } from "./compare.ts";
import type { Item } from "./item.ts";
import { removeSource, tryRename } from "./move.ts";
import type { Run } from "./run.ts";
import { checkNotItself } from "./sameness.ts";
import { writerFor } from "./send.ts";
import { Split } from "./split/split.ts";
import type { Meter } from "./tally.ts";

const LOOK_AFRESH_FROM = 1024 * 1024;

/** Copies or moves one file, and tries again from where it was for as long as that gets it further. */
export async function transferFile(run: Run, item: Item, meter: Meter): Promise<void> {
  const { tally, target, signal } = run;
  if (!run.writes || (await tryRename(run, item))) {
    meter.reach(item.info.size ?? 0);
    return tally.copied(item, item.info, run.writes ? 0 : (item.info.size ?? 0));
  }

  await checkNotItself(run, item);
  if (await isAlreadyInPlace(run, item)) {
    if (run.mode === "move") await removeSource(run, item, item.info);
    return void tally.summary.unchanged++;
  }

  const copy = new FileCopy(run, item, meter);
  const backoff = run.backoff(item.from.origin.host ? item.source : target);
  let isStartedOver = false;
  for (;;) {
    try {
      await copy.attempt();
      break;
    } catch (error) {
      if (item.stream || item.info.type !== "file" || item.existing?.type === "other") throw error;
      // The source may have changed since it was listed, or a server may not resume. Either deserves one clean try.
      if (
        !isStartedOver &&
        (hasCode(error, "Integrity") || (copy.wasResumed && hasCode(error, "Unsupported", "PermissionDenied")))
      ) {
        isStartedOver = true;
        copy.mayResume &&= !copy.wasResumed;
      } else {
        if (copy.gotFurther) backoff.reset();
        await backoff.after(error);
      }
      await copy.lookAgain(error);
    }
  }

  for (const name of copy.stalePartials()) await discard(target, item.to.parent().resolve(name), signal);
  if (run.mode === "move") await removeSource(run, item, copy.info);
  tally.copied(item, { type: "file", size: copy.size }, copy.moved);
}

/** Writing in place would empty a target that is the source under another name, such as a hard link. It then has the same bytes. */
async function isAlreadyInPlace(run: Run, item: Item): Promise<boolean> {
  const { to, info, existing, stream } = item;
  if (stream || existing?.type !== "file" || existing.size !== info.size || compareTimes(info, existing) !== "same")
    return false;
  if (await isStaged(run.target, { location: to, existing }, { signal: run.signal, inPlace: run.options.inPlace }))
    return false;
  return (
    (await haveSameBytes(run, item).catch(ignoring("PermissionDenied", "Unsupported", "NotFound", "Failed"))) ?? false
  );
}

/** What is carried from one try at a file to the next. */
class FileCopy {
  info: UrlInfo;
  mayResume = true;
  wasResumed = false;
  gotFurther = false;
  size = 0;
  moved = 0;

  readonly #run: Run;
  readonly #item: Item;
  readonly #meter: Meter;
  #fallbackHash: string | undefined;
  readonly #partialsUsed: string[] = [];

  constructor(run: Run, item: Item, meter: Meter) {
    this.#run = run;
    this.#item = item;
    this.#meter = meter;
    this.info = item.info;
  }

  async attempt(): Promise<void> {
    const { target, signal, options, mode } = this.#run;
    const { to, from, existing, source, stream } = this.#item;
    const { info } = this;
    const destination = { location: to, existing };
    const mark = stream ? undefined : fingerprint(from.identity, info);
    if (mark === undefined) this.#fallbackHash ??= randomHash();
    const permissions = info.permissions === undefined ? undefined : info.permissions & 0o777;
    const writing: WriteOptions = {
      signal,
      permissions,
      hash: mark ?? this.#fallbackHash,
      inPlace: options.inPlace,
      durable: mode === "move",
      attributes: {
        modified: info.type === "file" ? info.modified : undefined,
        permissions: options.preserve || mode === "move" ? permissions : undefined,
      },
    };
    writing.resumable =
      mark !== undefined &&
      (await isStaged(target, destination, writing)) &&
      (await target.protocol(signal)).traits?.resumableWrites === true &&
      !(await source.protocol(signal)).traits?.inexactSizes;

    const partial = partialName(to.name, writing.hash);
    this.gotFurther = false;
    this.wasResumed = false;
    const isRetry = this.#partialsUsed.length > 0;
    const offset = await this.#takeUp(partial, writing.resumable);
    const maySplit = mark !== undefined && writing.resumable && offset === 0;
    const split =
      maySplit && (await Split.consider(this.#run, this.#item, info, mark, { isRetry, mayResume: this.mayResume }));
    this.size = split ? split.bytesDone : offset;
    this.wasResumed = this.size > 0;
    this.#meter.reach(this.size, true);
    const onProgress = (position: number): void => {
      this.moved += position - this.size;
      this.size = position;
      if (this.#meter.reach(position)) this.gotFurther = true;
    };
    if (split) {
      this.#partialsUsed.push(...split.names);
      if (await split.write(writing, onProgress)) return void this.#partialsUsed.splice(-2, 1);
      this.#partialsUsed.splice(-2);
    }
    this.#partialsUsed.push(partial);
    await writeFile(
      target,
      destination,
      writerFor(this.#run, this.#item, { info, offset, onProgress, isResumable: writing.resumable }),
      writing,
    );
  }

  /** Before another try. A source that has changed gets another partial, so two versions are never spliced. */
  async lookAgain(cause: unknown): Promise<void> {
    const { source, from } = this.#item;
    const now = await source.stat(from, { signal: this.#run.signal, followLinks: true }).catch(ignoring("Unsupported"));
    if (now && now.type !== "file") throw cause;
    // What the second look does not know is not thereby unknown: a size that is dropped here would go unchecked.
    const known = Object.entries(now ?? {}).filter(([, value]) => value !== undefined);
    if (now)
      this.info = { ...this.info, ...(now.modified && { timePrecision: undefined }), ...Object.fromEntries(known) };
    if (now?.sizeIsEstimate) this.info.size = undefined;
  }

  /** The other partials of this name, which are of no more use now that the file has arrived. */
  stalePartials(): Set<string> {
    const names = new Set([...(this.#item.partials ?? []).map(({ name }) => name), ...this.#partialsUsed]);
    if (!this.#run.options.inPlace) names.delete(this.#partialsUsed.at(-1) ?? "");
    else
      for (const unused of this.#partialsUsed)
        if (!this.#item.partials?.some(({ name }) => name === unused)) names.delete(unused);
    return names;
  }

  /** How many bytes of the partial can be kept. */
  async #takeUp(partial: string, isResumable: boolean): Promise<number> {
    const { target, signal } = this.#run;
    const { to, partials } = this.#item;
    const location = to.parent().resolve(partial);
    const listed = partials?.find(({ name }) => name === partial);
    // A link under the partial's name would lead the bytes somewhere else.
    if (listed && listed.type !== "file") await discard(target, location, signal);
    // Another run may have begun on a large file since the listing, and must not have its work cut off under it.
    const isLarge = (this.info.size ?? 0) > LOOK_AFRESH_FROM;
    if (
      !isResumable ||
      !(listed?.type === "file" || partials === undefined || isLarge || this.#partialsUsed.includes(partial))
    )
      return 0;
    const found = await target
      .stat(location, { signal, followLinks: true })
      .catch(ignoring("NotFound", "PermissionDenied", "Unsupported"));
    const size = found?.type === "file" ? (found.size ?? 0) : 0;
    if (this.mayResume && size <= (this.info.size ?? 0))
      return (await target.protocol(signal)).traits?.soundBytes?.(size) ?? size;
    if (found) await discard(target, location, signal);
    return 0;
  }
}
