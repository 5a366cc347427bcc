import { distance } from "fastest-levenshtein";

/** What a missing or wrong section adds to the edit distance, as in `mode` or `fpt.mode` for `ftp.mode`. */
const SECTION_PENALTY = 1.5;

const normalized = (name: string): string => name.replace(/[-_]/g, "").toLowerCase();
const withoutSection = (name: string): string => name.slice(name.lastIndexOf(".") + 1);

/** The known name with the least edit distance from `name`, ignoring case. Of equally near names, the first wins. */
export function nearest(name: string, known: readonly string[]): string | undefined {
  const given = normalized(name);
  const score = (candidate: string): number =>
    Math.min(distance(given, candidate), distance(withoutSection(given), withoutSection(candidate)) + SECTION_PENALTY);
  const scores = known.map((candidate) => score(normalized(candidate)));
  return known[scores.indexOf(Math.min(...scores))];
}

/** As {@link nearest}, among the names that `name` could be a misspelling, a shortening or a lengthening of. */
export function nearestSimilar(name: string, known: readonly string[]): string | undefined {
  const given = normalized(withoutSection(name));
  const isSimilar = (candidate: string): boolean => {
    const real = normalized(withoutSection(candidate));
    const [shorter, longer] = given.length < real.length ? [given, real] : [real, given];
    if (shorter.length >= 5 && longer.includes(shorter)) return true;
    return distance(given, real) <= Math.ceil(shorter.length / 3);
  };
  return nearest(name, known.filter(isSimilar));
}
