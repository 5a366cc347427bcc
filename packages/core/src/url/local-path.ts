import platformPath, { type PlatformPath } from "node:path";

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
