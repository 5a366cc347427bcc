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

/** Matches names exactly first, then by their composed Unicode form, and notes those that differ only in case. */
export function pairUp(sources: readonly UrlInfo[], targets: readonly UrlInfo[]): Pairing {
  const unmatched = new Map(targets.filter((entry) => !isPartial(entry)).map((entry) => [entry.name, entry]));
  // A server may list one name twice, and two copies at once would share a partial.
  const unique = new Map(sources.filter((entry) => !isPartial(entry)).map((entry) => [entry.name, entry]));
  const pairs: Pair[] = [...unique.values()].map((info) => ({ info, existing: unmatched.get(info.name) }));
  for (const { info } of pairs) unmatched.delete(info.name);

  const extras = new Set(unmatched.values());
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
  return { pairs, extras, partials: partialsIn(targets) };
}
