import type { UrlInfo } from "urlop/plugin";

const MEMBER = /^([^/]+\.FILE)\/([^/]+\.MBR)$/i;

/**
 * The entries of one directory, from a listing of IBM i. That of a library also has the members of its files, as
 * `A.FILE/B.MBR`, and that of a file may have the file itself.
 */
export function ownEntries(entries: UrlInfo[], directoryName: string): UrlInfo[] {
  const isFile = /\.FILE$/i.test(directoryName);
  if (!isFile && !entries.some(({ name }) => MEMBER.test(name))) return entries;
  const isItself = (name: string): boolean => isFile && name.toUpperCase() === directoryName.toUpperCase();
  const directories = new Set(entries.filter(({ type }) => type === "directory").map(({ name }) => name));
  const files = new Set(entries.map(({ name }) => MEMBER.exec(name)?.[1]));
  return entries.flatMap((entry) => {
    const [, file, member = ""] = MEMBER.exec(entry.name) ?? [];
    if (file === undefined) return isItself(entry.name) && files.has(entry.name) ? [] : [entry];
    return isItself(file) ? [{ ...entry, name: member }] : directories.has(file) ? [] : [entry];
  });
}
