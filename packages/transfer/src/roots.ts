import {
  type Endpoint,
  failureAt,
  findDestination,
  globMatcher,
  hasCode,
  ignoring,
  isStaged,
  type Location,
  makeDirectories,
  startTrail,
  stemOfPartial,
  UrlError,
  type UrlInfo,
} from "@urlop/core";
import { queueItem } from "./directory.ts";
import type { Item } from "./item.ts";
import { partialsFor, partialsIn } from "./pairing.ts";
import type { Run } from "./run.ts";
import { checkApart } from "./sameness.ts";
import { connectForUpload } from "./split/split.ts";

/** Something that the user named as a source. */
export interface Root {
  source: Endpoint;
  stream?: Item["stream"];
  /** One of a list of paths below the source. */
  listed?: string;
}

type Described = Pick<Item, "from" | "info" | "selects" | "keepsSource">;

/** A list of paths, less repeats and, in a recursive copy, less what lies in a directory that is listed too. */
function outermost(paths: readonly string[], recursive: boolean): string[] {
  const all = new Set(
    paths.map((path) =>
      path
        .split("/")
        .filter((name) => name !== "" && name !== ".")
        .join("/"),
    ),
  );
  const isCovered = (path: string): boolean =>
    path !== "" && (all.has("") || [...path.matchAll(/\//g)].some(({ index }) => all.has(path.slice(0, index))));
  return [...all].filter((path) => !(recursive && isCovered(path)));
}

/** What the user named: each source, or each of the listed paths below it. */
export function rootsOf(
  sources: readonly Endpoint[],
  { files, recursive }: Run["options"],
  stream?: Root["stream"],
): Root[] {
  const paths = files && outermost(files, recursive !== false);
  return sources.flatMap((source): Root[] => paths?.map((listed) => ({ source, listed })) ?? [{ source, stream }]);
}

/** What the target is. It is looked at once, since it decides whether a source goes into it or as it. */
export function targetType(run: Run, known?: UrlInfo["type"] | "missing"): Promise<UrlInfo["type"] | "missing"> {
  const { target, signal } = run;
  const look = (): Promise<UrlInfo | undefined> =>
    target
      .stat(target.location, { signal, followLinks: true })
      .catch(ignoring("NotFound", "PermissionDenied", "Unsupported"));
  return run.once("target", async () => known ?? (await look())?.type ?? "missing");
}

/** Works out where each named source goes, as `cp` does, and queues it. */
export function queueRoots(run: Run, roots: readonly Root[]): void {
  const claimed = new Map<string, Location>();
  // The walk takes the last task first.
  for (const root of roots.toReversed()) {
    run.add("walk", async () => {
      const described = await describe(run, root);
      const { from, info } = described;
      const path = root.listed ?? (info.type === "directory" ? "" : from.name);
      if (path !== "" && !root.stream && !run.takesPart(path, info.type === "directory")) return;
      const to = await placeFor(run, root, described, roots.length > 1);
      // A list made by find names each directory and then its files, so here a directory stands only for itself.
      if (root.listed !== undefined && info.type === "directory" && run.options.recursive === false) {
        if (run.writes) await run.once(`parent ${to.path}`, () => makeDirectories(run.target, to, run.signal));
        return;
      }
      const rival = described.keepsSource || described.selects ? undefined : claimed.get(to.path);
      if (rival?.identity === from.identity) return;
      if (rival)
        throw failureAt(
          from,
          new UrlError("AlreadyExists", `it would take the place of ${rival}, which has the same name`),
        );
      claimed.set(to.path, from);
      const trail = startTrail(run.options.followLinks);
      const item: Item = {
        ...described,
        ...(await lookAt(run, root.source, to, info)),
        source: root.source,
        stream: root.stream,
        path,
        trail,
      };
      await checkApart(run, item);
      if (!item.existing) await checkParent(run, item.to, root.listed !== undefined);
      queueItem(run, item);
    });
  }
}

async function describe(run: Run, { source, stream, listed }: Root): Promise<Described> {
  const { signal, mode } = run;
  const from = source.location.below(listed);
  if (stream) return { from, info: { name: "", type: "file" } };
  const { ending, mayBeGlob } = listed === undefined ? source.blueprint.url : { ending: undefined, mayBeGlob: false };
  try {
    // A move takes a link as it is. Anything else that is given one by name takes what it leads to.
    const info = await source.stat(from, { signal, followLinks: mode !== "move" });
    if (info.sizeIsEstimate) info.size = undefined;
    // On the web a URL that ends in a slash may well be a file.
    if (ending && info.type !== "directory" && !from.origin.link) {
      throw failureAt(
        from,
        new UrlError(
          "Failed",
          `is ${info.type === "symlink" ? "a link, and " : ""}not a directory; leave out the last slash`,
        ),
      );
    }
    return { from, info, keepsSource: ending === "dot" || from.isRoot };
  } catch (error) {
    if (mayBeGlob && hasCode(error, "NotFound", "Unsupported", "PermissionDenied", "Failed")) {
      return {
        from: from.parent(),
        info: { name: "", type: "directory" },
        selects: await globMatcher([from.name], false),
      };
    }
    if (hasCode(error, "Unsupported") && !(await source.protocol(signal)).operationStat)
      return { from, info: { name: from.name, type: "file" } };
    if (!hasCode(error, "NotFound")) throw error;
    // Some servers say the same of a directory that may not be entered as of one that is not there.
    const entry = await source.stat(from, { signal }).catch(() => undefined);
    if (entry?.type === "directory") return { from, info: entry };
    throw entry?.type === "symlink" ? failureAt(from, new UrlError("NotFound", "is a link that leads nowhere")) : error;
  }
}

/** Into the target if that is a directory, and otherwise as the target. */
async function placeFor(
  run: Run,
  root: Root,
  { from, info, selects, keepsSource }: Described,
  isOneOfMany: boolean,
): Promise<Location> {
  const { target, signal, mode, options } = run;
  const { location } = target;
  const isDirectory = info.type === "directory";
  if (root.listed !== undefined) return location.below(root.listed);
  if (isDirectory && (mode === "sync" || mode === "check")) return location;

  const type = await targetType(run);
  const found = type !== "missing";
  const { operationMkDir, operationListChildren, operationStat, traits } = await target.protocol(signal);
  const mustBeDirectory =
    isOneOfMany || selects !== undefined || (target.ending !== undefined && (!isDirectory || found));
  if (type !== "directory") {
    if (!mustBeDirectory) return location;
    const isUnknowable = traits?.impliedDirectories || (!operationListChildren && !operationStat);
    if (found || (options.parents === false && !isUnknowable)) {
      throw failureAt(
        location,
        found ? new UrlError("Failed", "is not a directory") : new UrlError("NotFound", "no such directory"),
      );
    }
  }
  if (root.stream)
    throw failureAt(location, new UrlError("Failed", "is a directory; a stream has no name of its own, so give one"));
  // A protocol that lists but cannot make directories is one flat directory, which takes the contents.
  const isFlat = !operationMkDir && operationListChildren !== undefined && !traits?.impliedDirectories;
  return isDirectory && (selects || keepsSource || isFlat) ? location : location.resolve(from.name);
}

/** What is at a place in the target, and the partials beside it. */
async function lookAt(
  run: Run,
  source: Endpoint,
  place: Location,
  info: UrlInfo,
): Promise<Pick<Item, "to" | "existing" | "partials">> {
  const { target, signal, mode, options } = run;
  const isReplaced = mode === "move" && (place.path !== target.location.path || info.type !== "directory");
  const unknown =
    options.noClobber || options.update
      ? ignoring("NotFound")
      : ignoring("NotFound", "PermissionDenied", "Unsupported");
  // As for mv, a link in the way is replaced. As for cp, it is written through.
  const { location: to, existing } = isReplaced
    ? { location: place, existing: await target.stat(place, { signal }).catch(unknown) }
    : await findDestination(target, place, signal);
  if (!existing && !isReplaced && (options.noClobber || options.update))
    await target.stat(place, { signal, followLinks: true }).catch(unknown);
  if (mode === "check" && !existing && info.type === "directory")
    throw failureAt(to, new UrlError("NotFound", "no such directory"));
  if (info.type === "directory" || !run.writes || !(await isStaged(target, { location: to }, { signal })))
    return { to, existing };

  if (!existing) await connectForUpload(run, source, info);
  const partials = await run.once(`partials in ${to.parent().path}`, async () => {
    const { entries, error } = await run.list(target, to.parent(), (name) => stemOfPartial(name) !== undefined);
    return error ? undefined : partialsIn(entries);
  });
  return { to, existing, partials: partials && partialsFor(partials, to.name) };
}

/** Makes the directories above a new entry where that is wanted, and otherwise gives a clear error if they are missing. */
async function checkParent(run: Run, to: Location, isListed: boolean): Promise<void> {
  const { target, signal, options, mode } = run;
  const parent = to.parent();
  const { operationMkDir, traits } = await target.protocol(signal);
  if (mode === "check" || parent.isRoot || !operationMkDir || traits?.impliedDirectories) return;
  await run.once(`parent ${parent.path}`, async () => {
    if (options.parents !== false || isListed) {
      // A drop box may hide its directories, and still take a file.
      if (run.writes) await makeDirectories(target, parent, signal).catch(ignoring("PermissionDenied"));
      return;
    }
    await target.stat(parent, { signal, followLinks: true }).catch((error: unknown) => {
      if (hasCode(error, "NotFound")) throw failureAt(parent, new UrlError("NotFound", "no such directory"));
      ignoring("PermissionDenied", "Unsupported")(error);
    });
  });
}
