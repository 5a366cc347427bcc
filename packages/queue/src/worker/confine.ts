import { readlinkSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import {
  type AnyRequest,
  decodeName,
  invoke,
  type ProtocolFactory,
  type ProtocolRegistry,
  pathForDisk,
  toLocalPath,
  toUrlError,
  UrlError,
  wrapRequests,
} from "@urlop/core";

/** These act on a link itself. Every other request acts on what it leads to. */
const ON_THE_LINK = ["operationRemove", "operationRename", "operationSymlink"];
const MAX_LINKS = 40;

function readName(read: () => Buffer): string | undefined {
  try {
    return decodeName(read());
  } catch {
    return undefined;
  }
}

/** Resolves the links in a path, also where its last segments do not exist yet or a link dangles. */
function realPathOf(path: string, follows: boolean, links = 0): string {
  const real = follows ? readName(() => realpathSync.native(pathForDisk(path), "buffer")) : undefined;
  if (real !== undefined || dirname(path) === path) return real ?? path;
  const parent = realPathOf(dirname(path), true, links);
  const own = join(parent, basename(path));
  const target = follows && links < MAX_LINKS ? readName(() => readlinkSync(pathForDisk(own), "buffer")) : undefined;
  // The target is not normalised, since the disk takes a `..` in it from wherever the links before it lead.
  return target === undefined
    ? own
    : realPathOf(target.startsWith(sep) ? target : parent + sep + target, true, links + 1);
}

function realRoot(root: string): string {
  try {
    if (!statSync(pathForDisk(root)).isDirectory()) throw new UrlError("Failed", "not a directory");
    return realPathOf(resolve(root), true);
  } catch (error) {
    throw new UrlError(toUrlError(error).code, `the root ${root}: ${toUrlError(error).message}`);
  }
}

/** Keeps a registry's `file:` within some directories, links followed. It gives the check, which throws for a path outside. */
export function confine(registry: ProtocolRegistry, roots: readonly string[]): (path: string) => void {
  const allowed = roots.map(realRoot).map((root) => (root.endsWith(sep) ? root : root + sep));
  const check = (path: string, follows = true, host = ""): void => {
    const real = realPathOf(toLocalPath(path), follows) + sep;
    if (!host && allowed.some((root) => real.startsWith(root))) return;
    const which =
      roots.length > 0 ? `outside this worker's roots (${roots.join(", ")})` : "local, and this worker has no roots";
    throw new UrlError("PermissionDenied", `is ${which}; the option roots of startWorker allows a directory`);
  };
  if (!registry.has("file")) return check;
  const { factory, ...declared } = registry.registrationOf("file");
  const confined: ProtocolFactory = (context) => {
    const disk = factory(context);
    const guard = (method: string, request: AnyRequest & { to?: string; followLinks?: boolean }): void => {
      const follows = method === "operationStat" ? request.followLinks === true : !ON_THE_LINK.includes(method);
      for (const path of [request.path, request.to]) if (path !== undefined) check(path, follows, context.url.host);
    };
    return wrapRequests(disk, {
      async call(method, request) {
        guard(method, request);
        return invoke(disk, method, request);
      },
      async *stream(method, request) {
        guard(method, request);
        yield* invoke(disk, method, request);
      },
    });
  };
  registry.register("file", confined, declared);
  return check;
}
