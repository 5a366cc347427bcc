import {
  discard,
  type Endpoint,
  failureAt,
  ignoring,
  type Location,
  partialName,
  realLocation,
  Upload,
  UrlError,
} from "@urlop/core";
import type { Item } from "./item.ts";
import { foldName } from "./pairing.ts";
import type { Run } from "./run.ts";

/** Whether two ends are reached by one and the same login. */
export function isSameHost(source: Endpoint, target: Endpoint): boolean {
  return (
    source.location.site === target.location.site &&
    source.blueprint.options.registry === target.blueprint.options.registry
  );
}

function isBelow(inner: Location, outer: Location): boolean {
  return inner.path.startsWith(outer.isRoot ? outer.path : `${outer.path}/`) && inner.path !== outer.path;
}

/** Resolves the links in as much of a path as exists. */
async function resolved(end: Endpoint, location: Location, signal: AbortSignal): Promise<Location> {
  const real = await realLocation(end, location, signal);
  if (real !== location || location.isRoot || !(await end.protocol(signal)).operationRealPath) return real;
  return (await resolved(end, location.parent(), signal)).resolve(location.name);
}

/** The error for a transfer that would eat its own source. */
export function overlap(run: Run, { from }: Item, how: "onto" | "into" | "over"): UrlError {
  const messages = {
    onto: "the source and the target are the same",
    into: `cannot ${run.mode} a directory into itself`,
    over: "the source is inside the target, where it would be deleted",
  };
  return failureAt(from, new UrlError("Failed", messages[how]));
}

/** Refuses a transfer onto or into itself, before anything is written. */
export async function checkApart(run: Run, item: Item): Promise<void> {
  const { source, from, to, info, existing } = item;
  const { target, signal, mode, options } = run;
  if (mode === "check" || item.stream) return;
  if (isSameHost(source, target)) {
    const [a, b] = [await resolved(source, from, signal), await resolved(target, to, signal)];
    const isRecasing = mode === "move" && from.path !== to.path && foldName(from.path) === foldName(to.path);
    if (isRecasing && a.path === b.path && info.type !== "symlink" && existing?.type !== "symlink")
      item.existing = undefined;
    else if (a.path === b.path) throw overlap(run, item, "onto");
    if (info.type === "directory" && isBelow(b, a) && !isLeftOut(run, item, b.path.slice(a.path.length)))
      throw overlap(run, item, "into");
    if (options.delete && isBelow(a, b) && !isLeftOut(run, item, a.path.slice(b.path.length)))
      throw overlap(run, item, "over");
    return;
  }

  // One place can have many URLs. That matters where the source would be removed, or written over as it is read.
  if (
    !existing ||
    existing.type !== info.type ||
    (mode !== "move" && !options.inPlace && (await target.protocol(signal)).operationRename)
  )
    return;
  const isSame =
    info.type === "directory"
      ? await isSameDirectory(run, source, from, to)
      : existing.size === info.size &&
        foldName(from.name) === foldName(to.name) &&
        (await isSameDirectory(run, source, from.parent(), to.parent()));
  if (isSame) throw overlap(run, item, "onto");
}

/** Whether the walk never comes to this path, so that the one end may lie there inside the other. */
function isLeftOut(run: Run, { selects }: Item, path: string): boolean {
  const relative = path.replace(/^\//, "");
  return selects?.(relative.split("/")[0] ?? "") === false || !run.takesPart(relative, true);
}

/** Finds out whether two URLs lead to one directory, by putting an empty file in the one and looking in the other. */
export async function isSameDirectory(
  run: Run,
  source: Endpoint,
  inSource: Location,
  inTarget: Location,
): Promise<boolean> {
  const { target, signal } = run;
  if (!run.writes || !(await target.protocol(signal)).operationRemove) return false;
  // With --inplace the target may allow no removal, and the file would stay. Directories that differ need no such test.
  if (run.mode !== "move" && !(await lookAlike(run, source, inSource, inTarget))) return false;
  const name = partialName("urlop");
  const marker = inTarget.resolve(name);
  try {
    await target.call("operationPut", marker, { signal, size: 0, data: await new Upload("").open(signal) });
    const found = await source
      .stat(inSource.resolve(name), { signal, followLinks: true })
      .catch(ignoring("NotFound", "Unsupported"));
    return found !== undefined;
  } finally {
    await discard(target, marker, signal);
  }
}

async function lookAlike(run: Run, source: Endpoint, inSource: Location, inTarget: Location): Promise<boolean> {
  const [a, b] = [await run.list(source, inSource), await run.list(run.target, inTarget)];
  const sizes = new Map(b.entries.map(({ name, type, size }) => [name, type === "file" ? size : undefined]));
  return (
    !a.error &&
    !b.error &&
    a.entries.every(({ name, type, size }) => sizes.has(name) && (type !== "file" || sizes.get(name) === size))
  );
}

/** Whether a directory at `path` in the one end could be the top of the other, reached by another URL. */
export function couldBeTopOf(other: Location, path: string): boolean {
  return path !== "" && other.path.endsWith(`/${path}`);
}
