import { partialStem, stemOfPartial, type UrlInfo } from "@urlop/core";

/** The form in which names are equal on a disk that ignores case and accents' spelling. */
export function foldName(name: string): string {
  return name.normalize("NFC").toUpperCase().toLowerCase();
}

/** One entry of a source directory, and what the target's has for it. */
export interface Pair {
  info: UrlInfo;
  /** The entry of the same name, or of the same in another Unicode form. */
  existing?: UrlInfo;
  /** An entry that differs only in case, which is the same file if the target ignores case. */
  namesake?: UrlInfo;
  /** Another entry of the source has the same name but for case or form, and goes first. */
  clashes?: boolean;
}

/** Two listings of one directory, matched up. */
export interface Pairing {
  pairs: Pair[];
  /** Files of the source that share their name with a directory, as they can in an object store. */
  shadowed: UrlInfo[];
  /** What only the target has. Namesakes are among them. */
  extras: Set<UrlInfo>;
  /** The target's partials, by their NAME. */
  partials: Map<string, UrlInfo[]>;
}

/** Whether an entry is a partial. A directory never is, whatever its name. */
export function isPartial({ name, type }: UrlInfo): boolean {
  return type !== "directory" && stemOfPartial(name) !== undefined;
}

/** Groups partials by their NAME. */
export function partialsIn(entries: readonly UrlInfo[]): Map<string, UrlInfo[]> {
  const partials = new Map<string, UrlInfo[]>();
  for (const entry of entries.filter(isPartial)) {
    const stem = stemOfPartial(entry.name) as string;
    partials.set(stem, [...(partials.get(stem) ?? []), entry]);
  }
  return partials;
}

/** The partials that lie beside a name. */
export function partialsFor(partials: Map<string, UrlInfo[]>, name: string): UrlInfo[] {
  return (partials.size > 0 && partials.get(partialStem(name))) || [];
}

/** One entry for each name: a server may list one twice, and two copies at once would share a partial. */
function byName(listed: readonly UrlInfo[]): Record<"entries" | "shadowed", Map<string, UrlInfo>> {
  const [entries, shadowed] = [new Map<string, UrlInfo>(), new Map<string, UrlInfo>()];
  for (const entry of listed.filter((each) => !isPartial(each))) {
    const rival = entries.get(entry.name);
    const isClash = rival && (rival.type === "directory") !== (entry.type === "directory");
    if (isClash) shadowed.set(entry.name, entry.type === "directory" ? rival : entry);
    if (!isClash || entry.type === "directory") entries.set(entry.name, entry);
  }
  return { entries, shadowed };
}

/** Matches names exactly first, then by their composed Unicode form, and notes those that differ only in case. */
export function pairUp(sources: readonly UrlInfo[], targets: readonly UrlInfo[]): Pairing {
  const [source, target] = [byName(sources), byName(targets)];
  const extras = new Set([...target.entries.values(), ...target.shadowed.values()]);
  const pairs: Pair[] = [...source.entries.values()].map((info) => ({
    info,
    existing: (info.type === "directory" ? undefined : target.shadowed.get(info.name)) ?? target.entries.get(info.name),
  }));
  for (const { existing } of pairs) if (existing) extras.delete(existing);

  const alone = pairs.filter(({ existing }) => !existing);
  if (alone.length > 0) {
    const composed = new Map([...extras].map((entry) => [entry.name.normalize("NFC"), entry]));
    for (const pair of composed.size > 0 ? alone : []) {
      const match = composed.get(pair.info.name.normalize("NFC"));
      if (match && extras.delete(match)) pair.existing = match;
    }
    const folded = new Map([...extras].map((entry) => [foldName(entry.name), entry]));
    const taken = new Set(pairs.filter(({ existing }) => existing).map(({ info }) => foldName(info.name)));
    for (const pair of alone.filter(({ existing }) => !existing)) {
      const key = foldName(pair.info.name);
      if (taken.has(key)) pair.clashes = true;
      else pair.namesake = folded.get(key);
      taken.add(key);
    }
  }
  return { pairs, shadowed: [...source.shadowed.values()], extras, partials: partialsIn(targets) };
}
