// Servers differ in which names they treat as the same file. Each function here maps a name to a key, from the
// strictest to the loosest. Two names with equal keys may be one file on some server.

/** How many characters of a name are assumed to survive on a server that shortens names. */
const SKELETON_LENGTH = 24;

/** The key for a Windows or macOS disk, which ignores case, Unicode form, forbidden characters and trailing dots. */
export function foldName(name: string): string {
  return name
    .normalize("NFC")
    .toUpperCase()
    .toLowerCase()
    .replace(/[<>:"\\|?*]/g, "_")
    .replace(/[. ]+(?=\/|$)/g, "");
}

/** As {@link foldName}, for a server that also drops accents and stores punctuation as underscores. */
export function plainName(name: string): string {
  return foldName(name)
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "")
    .replace(/[ -,;=@[\]^`{}~]/g, "_");
}

/** The key for a server that drops or replaces everything but letters and digits, and shortens the result. */
export function skeletonOf(name: string): string {
  return foldName(name)
    .normalize("NFKD")
    .replace(/(?!^\.)[^a-z0-9]/g, "")
    .slice(0, SKELETON_LENGTH);
}
