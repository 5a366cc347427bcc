// The framework names a partial NAME.HASH.partial, and an entry that is moved aside urlop-HASH.old. A mainframe allows
// neither, so each has a stand-in: two letters and the hash's last six digits, which are its random ones.
import { posix } from "node:path";
import { UrlError } from "urlop/plugin";
import { type RecordSystem, sibling } from "./record-system.ts";

const PARTIAL = /^(.+)\.[0-9a-f]{10}([0-9a-f]{6})\.partial$/s;
const ASIDE = /^urlop-[0-9a-f]{10}([0-9a-f]{6})\.old$/;
const MARKER = /^\.?urlop/;
/** A partial whose NAME was cut short, after the whole one was refused, no longer says where it belongs. */
const SHORTENED = /-[0-9a-f]{8}\.[0-9a-f]{16}\.partial$/;

/** The path that a partial is to be renamed to. Nothing for any other name, and for a marker. */
export function destinationOf(path: string): string | undefined {
  const stem = PARTIAL.exec(posix.basename(path))?.[1];
  return stem === undefined || MARKER.test(stem) ? undefined : sibling(path, stem);
}

/** Whether a path is that of a partial, or of a marker, which is named like one. */
export function isPartial(path: string): boolean {
  return PARTIAL.test(posix.basename(path));
}

/** The path under which the server has an entry. Only a temporary name differs from it. */
export function storedPath(system: RecordSystem, path: string): string {
  const name = posix.basename(path);
  const [partial, aside] = [PARTIAL.exec(name)?.[2], ASIDE.exec(name)?.[1]];
  if (partial === undefined && aside === undefined) return path;
  const word = (partial ? `UP${partial}` : `UO${aside}`).toUpperCase();
  const model = destinationOf(path) ?? sibling(path, /\.FILE\/[^/]*$/i.test(path) ? `${word}.MBR` : word);
  const stored = SHORTENED.test(name) ? undefined : system.beside(model, word);
  if (stored) return stored;
  throw new UrlError("Unsupported", "the server has no temporary name for it");
}
