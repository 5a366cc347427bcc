import { failureAt, UrlError } from "@urlop/core";
import { ageOf, comparesFiles, differenceOf } from "./compare.ts";
import { noteExtra } from "./deletion.ts";
import { transferFile } from "./file.ts";
import type { Item } from "./item.ts";
import { skip, transferLink, whyNoLink } from "./link.ts";
import type { Group, Run } from "./run.ts";

const SMALL_FILE = 256 * 1024;

/** Whether a directory is in the way of something else, or something else in the way of a directory. */
export function isBlocked({ info, existing }: Item): boolean {
  return existing !== undefined && (existing.type === "directory") !== (info.type === "directory");
}

/** Deals with an entry that cannot be written until the one in its way is gone. */
export async function handleBlocked(run: Run, item: Item): Promise<void> {
  const { info, existing, to, path } = item;
  if (run.mode === "check") return run.tally.differs(path, "type");
  if (run.options.noClobber) return run.tally.skipped(item, "something of another type is in its place");
  const isSpared = !run.takesPart(path, existing?.type === "directory");
  if (run.options.delete && existing && item.trail.depth > 0 && !isSpared) {
    await noteExtra(run, item.source, { location: to, path, type: existing.type });
    run.blocked.push({ ...item, existing: undefined });
    return;
  }
  const hint =
    isSpared && item.trail.depth > 0
      ? ", since the filters leave it alone"
      : run.mode === "sync"
        ? "; --delete would replace it"
        : "";
  const message =
    info.type === "directory"
      ? `is not a directory, and cannot be replaced with one${hint}`
      : `is a directory, and cannot be replaced with a file${hint}`;
  throw failureAt(to, new UrlError("AlreadyExists", message));
}

/** Queues what is to be done for an entry that is not a directory. */
export function queueEntry(run: Run, item: Item, group?: Group): void {
  const { info, existing } = item;
  const isFile = info.type === "file" || (info.type === "other" && item.trail.depth === 0 && run.mode === "copy");
  if (!isFile) run.add("file", () => settleOther(run, item), group);
  else if (existing || run.mode === "check") run.add("walk", () => settleExisting(run, item, group), group);
  else queueFile(run, item, group);
}

/** Queues a file that is to be copied. */
export function queueFile(run: Run, item: Item, group?: Group): void {
  if (run.elsewhere.file) return void run.elsewhere.file(item);
  const meter = run.tally.plan(item.info.size);
  const work = (): Promise<void> => transferFile(run, item, meter).finally(meter.end);
  run.add("file", (item.info.size ?? 0) > SMALL_FILE ? () => run.largeFiles.run(work, run.signal) : work, group);
}

/** Decides whether a file replaces the one that is there. */
async function settleExisting(run: Run, item: Item, group?: Group): Promise<void> {
  const { options, tally, mode } = run;
  const { existing, path } = item;
  if (!existing) return tally.differs(path, "missing");
  if (isBlocked(item)) return handleBlocked(run, item);
  if (existing.type !== "file" && mode === "check") return tally.differs(path, "type");

  const age = options.update && existing.type === "file" ? await ageOf(run, item, existing) : undefined;
  // At equal times cp leaves the file, while rsync still goes by the size.
  let isKept = (options.noClobber && mode !== "check") || age === "older" || (age === "same" && mode !== "sync");
  if (!isKept && comparesFiles(run) && existing.type === "file" && !item.stream) {
    const reason = await differenceOf(run, item, existing);
    if (reason && mode === "check") return tally.differs(path, reason);
    isKept = !reason;
  }
  if (isKept) tally.summary.unchanged++;
  // Inside a tree a device or a link is replaced, and never written to or through.
  else if (existing.type !== "file" && item.trail.depth > 0)
    queueFile(run, { ...item, existing: { ...existing, type: "symlink" } }, group);
  else queueFile(run, item, group);
}

/** Deals with a link, a socket or a device. */
async function settleOther(run: Run, item: Item): Promise<void> {
  const { info, existing, path } = item;
  const { tally, mode, options } = run;
  if (existing && options.noClobber && mode !== "check") return void tally.summary.unchanged++;
  if (existing && options.update && (await ageOf(run, item, existing)) === "older" && existing.type === "file")
    return void tally.summary.unchanged++;
  const obstacle = info.type === "symlink" ? await whyNoLink(run, item) : "it is not a regular file";
  if (obstacle) return skip(run, item, obstacle);
  if (isBlocked(item)) return handleBlocked(run, item);
  const isSame = existing?.type === "symlink" && existing.linkTarget === info.linkTarget;
  if (isSame && mode !== "move") tally.summary.unchanged++;
  else if (mode === "check")
    tally.differs(path, !existing ? "missing" : existing.type === "symlink" ? "content" : "type");
  else await transferLink(run, item);
}
