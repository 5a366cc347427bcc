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
import { compareTimes } from "./compare.ts";
import type { Item } from "./item.ts";
import { foldName, isPartial } from "./pairing.ts";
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
export function overlap(run: Run, { from }: Pick<Item, "from">, how: "onto" | "into" | "over"): UrlError {
  const messages = {
    onto: "the source and the target are the same",
    into: `cannot ${run.mode} a directory into itself`,
    over: `the source is inside the target, where it would be ${run.mode === "move" ? "overwritten" : "deleted"}`,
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
    // Its entries would land among its own parent's, which may be sources of this same move.
    if (mode === "move" && isBelow(a, b)) throw overlap(run, item, "over");
  }

  if (
    mode === "move" &&
    info.type === "directory" &&
    existing?.type === "directory" &&
    (await isSameDirectory(run, source, from, to))
  ) {
    throw overlap(run, item, "onto");
  }
}

/** Refuses to copy an entry and then remove it, if the copy is the entry itself. One place can have many URLs and mounts. */
export async function checkNotItself(run: Run, item: Item): Promise<void> {
  const { source, from, to, info, existing } = item;
  if (
    run.mode !== "move" ||
    existing?.type !== info.type ||
    existing.size !== info.size ||
    foldName(from.name) !== foldName(to.name)
  )
    return;
  const [here, there] = [from.parent(), to.parent()];
  if (await run.once(`same ${here.href} ${there.href}`, () => sharesMarker(run, source, here, there)))
    throw overlap(run, item, "onto");
}

/** Refuses to put a link in the place of the very file that it leads to. */
export async function checkNotItsTarget(run: Run, item: Item): Promise<void> {
  const { source, from, to, existing } = item;
  const { target, signal } = run;
  if (existing?.type !== "file") return;
  let isTarget =
    isSameHost(source, target) &&
    (await realLocation(source, from, signal)).path === (await realLocation(target, to, signal)).path;
  // A server may not resolve a link to a file, so there a likeness has to do.
  if (!isTarget && from.origin.host && run.mode === "move") {
    const led = await source
      .stat(from, { signal, followLinks: true })
      .catch(ignoring("NotFound", "PermissionDenied", "Failed"));
    isTarget = led?.type === "file" && led.size === existing.size && (compareTimes(led, existing) ?? "same") === "same";
  }
  if (isTarget)
    throw failureAt(
      from,
      new UrlError(
        "Failed",
        "the source and the target are the same: the link leads to the file that it would replace",
      ),
    );
}

/** Whether the walk never comes to this path, so that the one end may lie there inside the other. */
function isLeftOut(run: Run, { selects }: Item, path: string): boolean {
  const relative = path.replace(/^\//, "");
  return selects?.(relative.split("/")[0] ?? "") === false || !run.takesPart(relative, true);
}

/** Finds out whether two URLs lead to one directory. */
export async function isSameDirectory(
  run: Run,
  source: Endpoint,
  inSource: Location,
  inTarget: Location,
): Promise<boolean> {
  // A drop box may allow no removal, and would keep the marker. Directories that differ need none.
  return (
    run.writes && (await lookAlike(run, source, inSource, inTarget)) && sharesMarker(run, source, inSource, inTarget)
  );
}

/** Puts an empty file in the one directory, and looks for it in the other. */
async function sharesMarker(run: Run, source: Endpoint, inSource: Location, inTarget: Location): Promise<boolean> {
  const { target, signal, mode } = run;
  // Where the target could never remove it, the source of a move can.
  const isInTarget = (await target.protocol(signal)).operationRemove !== undefined;
  if (!isInTarget && !(mode === "move" && (await source.protocol(signal)).operationPut)) return false;
  const name = partialName("urlop");
  const [writer, reader] = isInTarget ? [target, source] : [source, target];
  const [marker, reflection] = (isInTarget ? [inTarget, inSource] : [inSource, inTarget]).map((at) =>
    at.resolve(name),
  ) as [Location, Location];
  try {
    await writer.call("operationPut", marker, { signal, size: 0, data: await new Upload("").open(signal) });
    return (
      (await reader.stat(reflection, { signal, followLinks: true }).catch(ignoring("NotFound", "Unsupported"))) !==
      undefined
    );
  } finally {
    await discard(writer, marker, signal);
  }
}

/** Whether most names of the one are in the other. Not all, since this very transfer may be writing there. */
async function lookAlike(run: Run, source: Endpoint, inSource: Location, inTarget: Location): Promise<boolean> {
  const [a, b] = [await run.list(source, inSource), await run.list(run.target, inTarget)];
  const names = new Set(b.entries.map(({ name }) => name));
  const lasting = a.entries.filter((entry) => !isPartial(entry));
  return !b.error && lasting.filter(({ name }) => !names.has(name)).length * 2 <= lasting.length;
}

/** Whether a directory at `path` in the one end could be the top of the other, reached by another URL. */
export function couldBeTopOf(other: Location, path: string): boolean {
  return path !== "" && other.path.endsWith(`/${path}`);
}
