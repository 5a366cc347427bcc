import { hasCode, UrlError } from "./error.ts";
import type { NetworkProtocol, ProtocolRequest } from "./protocol/index.ts";
import { segmentsOf } from "./url/location.ts";

const MAX_LINKS = 40;

/** For `catch`: the server has no answer for this path. If that is for lack of access, the next request will fail too. */
function unanswered(error: unknown): undefined {
  if (!hasCode(error, "NotFound", "PermissionDenied", "Unsupported", "Failed") || error.temporary) throw error;
}

const childOf = (directory: string, name: string): string => directory + (directory.endsWith("/") ? "" : "/") + name;

/**
 * Resolves the links in a path, the last only with `follows`. Unlike `operationRealPath`, it also does so where the last
 * segments do not exist yet, where a link dangles, and for a file on FTP.
 */
export async function resolveLinks(
  protocol: NetworkProtocol,
  path: string,
  follows: boolean,
  controls: Omit<ProtocolRequest, "path">,
  hops = { left: MAX_LINKS },
): Promise<string> {
  const real = follows ? await protocol.operationRealPath?.({ ...controls, path }).catch(unanswered) : undefined;
  const [, parent = "", name = ""] = /^(.*)\/([^/]*)$/s.exec(path) ?? [];
  if (real !== undefined || name === "") return real ?? path;
  let current = await resolveLinks(protocol, parent.length > 1 ? parent : `${parent}/`, true, controls, hops);
  const own = childOf(current, name);
  const info = follows ? await protocol.operationStat?.({ ...controls, path: own }).catch(unanswered) : undefined;
  if (info?.type !== "symlink") return own;
  if (info.linkTarget === undefined || hops.left-- === 0)
    throw new UrlError("PermissionDenied", "cannot tell where a link in this path leads");
  // FTP's absolute paths start with two slashes.
  const top = current.startsWith("//") ? "//" : "/";
  if (info.linkTarget.startsWith("/")) current = top;
  // A `..` goes up from wherever the links before it have led, so the target is taken a segment at a time.
  for (const next of segmentsOf(info.linkTarget)) {
    current =
      next === ".."
        ? top + segmentsOf(current).slice(0, -1).join("/")
        : await resolveLinks(protocol, childOf(current, next), true, controls, hops);
  }
  return current;
}
