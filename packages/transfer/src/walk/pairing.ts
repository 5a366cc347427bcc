import { foldName, gate, groupBy, isPartial, partialStem, shortStem, stemOfPartial, type UrlInfo } from "@urlop/core";

/** One entry of a source directory, and its counterpart in the target. */
export interface Match {
  source: UrlInfo;
  /** The entry of the same name, or of the same in another Unicode form. */
  target?: UrlInfo;
  /** A target entry with a similar name. It is the same file if the target ignores case or rewrites names. */
  namesake?: UrlInfo;
}

/** Two listings of one directory, matched up. */
export interface Pairing {
  matches: Match[];
  /** Files of the source that share their name with a directory, as they can in an object store. */
  shadowed: UrlInfo[];
  /** What only the target has. Namesakes are among them. */
  extras: Set<UrlInfo>;
  partials: Partials;
}

/** The partials of one directory, keyed by the NAME in `NAME.HASH.partial`. */
export type Partials = Map<string, UrlInfo[]>;

const NONE: readonly UrlInfo[] = [];

/** Groups the partials among some entries. */
export function partialsIn(entries: readonly UrlInfo[]): Partials {
  return groupBy(entries.filter(isPartial), ({ name }) => stemOfPartial(name) as string);
}

/** The partials of the file `name`, under its usual stem or its short one. */
export function partialsFor(partials: Partials, name: string): readonly UrlInfo[] {
  if (partials.size === 0) return NONE;
  return [partialStem(name), shortStem(name) ?? ""].flatMap((stem) => partials.get(stem) ?? NONE);
}

/** Indexes a listing by name. A server may list a name as both a file and a directory, and the directory wins. */
function byName(listed: readonly UrlInfo[]): Record<"entries" | "shadowed" | "partials", Map<string, UrlInfo>> {
  const [entries, shadowed, partials] = [
    new Map<string, UrlInfo>(),
    new Map<string, UrlInfo>(),
    new Map<string, UrlInfo>(),
  ];
  for (const entry of listed) {
    if (isPartial(entry)) {
      partials.set(entry.name, entry);
      continue;
    }
    const rival = entries.get(entry.name);
    const isClash = rival && !gate.isSameKind(rival, entry);
    if (isClash) shadowed.set(entry.name, entry.type === "directory" ? rival : entry);
    if (!isClash || entry.type === "directory") entries.set(entry.name, entry);
  }
  return { entries, shadowed, partials };
}

/** Matches names exactly first, then by their composed Unicode form, and notes those that only fold to the same. */
export function pairUp(sources: readonly UrlInfo[], targets: readonly UrlInfo[]): Pairing {
  const [inSource, inTarget] = [byName(sources), byName(targets)];
  const extras = new Set([...inTarget.entries.values(), ...inTarget.shadowed.values()]);
  const matches: Match[] = [...inSource.entries.values()].map((source) => ({
    source,
    target:
      (source.type === "directory" ? undefined : inTarget.shadowed.get(source.name)) ??
      inTarget.entries.get(source.name),
  }));
  for (const { target } of matches) if (target) extras.delete(target);

  const alone = extras.size > 0 ? matches.filter(({ target }) => !target) : [];
  const composed = new Map(alone.length > 0 ? [...extras].map((entry) => [entry.name.normalize("NFC"), entry]) : []);
  for (const match of alone) {
    const found = composed.get(match.source.name.normalize("NFC"));
    if (found && extras.delete(found)) match.target = found;
  }
  const folded = new Map(alone.length > 0 ? [...extras].map((entry) => [foldName(entry.name), entry]) : []);
  for (const match of alone.filter(({ target }) => !target)) {
    const key = foldName(match.source.name);
    match.namesake = folded.get(key);
    folded.delete(key);
  }

  // A file that the source also has is the user's own, even if it is named like a partial.
  const partials = partialsIn([...inTarget.partials.values()].filter(({ name }) => !inSource.partials.has(name)));
  return { matches, shadowed: [...inSource.shadowed.values()], extras, partials };
}
