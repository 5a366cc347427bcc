// Keeps links from leading a confined operator above its root. A path's own `..` is refused before it gets here.
import { posix } from "node:path";
import { UrlError } from "../error.ts";
import type { UrlInfo } from "../info.ts";
import type { NetworkProtocol, ProtocolRequest } from "../protocol/index.ts";
import { resolveLinks } from "../resolve-links.ts";
import { climbOf, segmentsOf } from "../url/location.ts";
import { type AnyRequest, invoke, wrapRequests } from "./wrap.ts";

/** These act on a link itself. Every other request acts on what it leads to. */
const ON_THE_LINK = ["operationRemove", "operationRename", "operationSymlink", "operationMkDir"];
/** Windows, and servers on it, take a backslash for a slash. */
const CLIMBS_ON_WINDOWS = /(^|[\\/])\.\.([\\/]|$)/;

type Controls = Omit<ProtocolRequest, "path">;
type Request = AnyRequest & { to?: string; target?: string; followLinks?: boolean };

/** How many levels `path` lies below `root`, or -1 if it lies outside. FTP's `//a` and a link's `/a` are one place. */
function depthIn(root: string, path: string): number {
  const [top, own] = [segmentsOf(root), segmentsOf(path)];
  return top.every((name, at) => name === own[at]) ? own.length - top.length : -1;
}

/** The error for a step out of a confined operator's root. */
export function leadsOutside(what: string): UrlError {
  return new UrlError("PermissionDenied", `${what} leads above the URL that the operator is confined to`);
}

/** Wraps a protocol so that no request below `root` follows a link out of it, or makes one that leads out. */
export function confined(protocol: NetworkProtocol, root: string): NetworkProtocol {
  const hasLinks = Boolean(protocol.operationRealPath ?? protocol.operationSymlink);
  let realRoot: string | undefined;

  /** Gives how deep the path really lies. The root, and what the framework needs beside and above it, pass unchecked. */
  async function check(path: string, follows: boolean, controls: Controls): Promise<number> {
    if (CLIMBS_ON_WINDOWS.test(path)) throw leadsOutside("on Windows, this path");
    if (!hasLinks) return depthIn(root, path);
    realRoot ??= await resolveLinks(protocol, root, true, controls);
    if (depthIn(root, path) === 0 || Math.max(depthIn(root, path), depthIn(realRoot, path)) <= 0) return 0;
    const depth = depthIn(realRoot, await resolveLinks(protocol, path, follows, controls));
    if (depth < 0) throw leadsOutside("a link in this path");
    return depth;
  }

  /** Checks a link at `depth`. A `..` after a name is refused, since that name could be or become a link. */
  function checkTarget(target: string, depth: number): void {
    const rest = target.replace(/^(\.{1,2}(\/+|$))*/, "");
    const isInside = /^([\\/]|[a-z]:[\\/])/i.test(target)
      ? depthIn(realRoot ?? root, target) >= 0
      : climbOf(target) < depth;
    if (!isInside || CLIMBS_ON_WINDOWS.test(rest)) throw leadsOutside(`a link to ${JSON.stringify(target)}`);
  }

  /** Checks the links in a tree as they would be with its top at `depth`. */
  async function checkLinksIn(
    path: string,
    { type, linkTarget }: UrlInfo,
    depth: number,
    controls: Controls,
  ): Promise<void> {
    // ProFTPD does not tell the target of every link.
    if (type === "symlink" && linkTarget === undefined)
      throw leadsOutside("for all that the server tells, a moved link");
    if (type === "symlink" && linkTarget?.startsWith("/") === false) checkTarget(linkTarget, depth);
    if (type !== "directory") return;
    const entries: UrlInfo[] = [];
    for await (const entry of protocol.operationListChildren?.({ ...controls, path }) ?? [])
      if (entry.type !== "file") entries.push(entry);
    for (const entry of entries) await checkLinksIn(`${path}/${entry.name}`, entry, depth + 1, controls);
  }

  async function guard(method: string, { path = root, to, target, followLinks, signal, link }: Request): Promise<void> {
    const controls = { signal, link };
    const depth = await check(
      path,
      method === "operationStat" ? followLinks === true : !ON_THE_LINK.includes(method),
      controls,
    );
    if (target !== undefined) {
      checkTarget(target, depth);
      const beside = posix.dirname(await resolveLinks(protocol, path, false, controls));
      await check(posix.resolve(beside, target), true, controls);
    }
    const newDepth = to === undefined ? depth : await check(to, false, controls);
    // A relative link that moves up points higher than it did.
    const moved = hasLinks && newDepth < depth && (await protocol.operationStat?.({ ...controls, path }));
    if (moved) await checkLinksIn(path, moved, newDepth, controls);
  }

  return wrapRequests(protocol, {
    async call(method, request) {
      await guard(method, request);
      return invoke(protocol, method, request);
    },
    async *stream(method, request) {
      await guard(method, request);
      yield* invoke(protocol, method, request);
    },
  });
}
