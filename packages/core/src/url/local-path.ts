import platformPath, { type PlatformPath } from "node:path";
import { UrlError } from "../error.ts";

/** The path of the `file:` URL for a path of this system. On Windows, `C:\a` is `/C:/a` and `\\host\share` is `//host/share`. */
export function fromLocalPath(local: string, platform: PlatformPath = platformPath): string {
  const absolute = platform.resolve(local);
  if (platform.sep === "/") return absolute;
  const slashed = absolute
    .replace(/^\\\\\?\\UNC\\/i, "\\\\")
    .replace(/^\\\\\?\\/, "")
    .replaceAll("\\", "/");
  return slashed.startsWith("/") ? slashed : `/${slashed}`;
}

/** The reverse of {@link fromLocalPath}. */
export function toLocalPath(path: string, platform: PlatformPath = platformPath): string {
  if (platform.sep === "/") return path;
  // A drive with no separator after it would mean that drive's working directory.
  return path.replace(/^\/([a-z]:)(?:\/|$)/i, "$1/").replaceAll("/", "\\");
}

// NTFS takes `a:b` for a hidden stream of `a`, drops a trailing dot or space, and reads `\` as a separator.
const ILLEGAL_ON_WINDOWS = /[<>:"\\|?*]|[^ -\u{10ffff}]|[. ]$|^(?:con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(?:\.|$)/iu;

/** Refuses a path that Windows cannot hold, or would take for another. It may start with a drive. */
export function checkWindowsPath(path: string): void {
  const names = path.replace(/^\/+[a-z]:(?=\/|$)/i, "").split("/");
  const illegal = names.find((name) => ILLEGAL_ON_WINDOWS.test(name));
  if (illegal !== undefined)
    throw new UrlError("Unsupported", `Windows cannot hold the name ${JSON.stringify(illegal)}`);
}
