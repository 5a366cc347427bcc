/** Whether a name fits a pattern with the wildcards `*` and `?`. A regular expression could take exponential time. */
export function fitsPattern(name: string, pattern: string): boolean {
  let [inName, inPattern] = [0, 0];
  // After a mismatch, only the last `*` needs to take one more character.
  let [afterStar, starEnd] = [-1, 0];
  while (inName < name.length) {
    if (pattern[inPattern] === "*") [afterStar, starEnd] = [++inPattern, inName];
    else if (pattern[inPattern] === "?" || pattern[inPattern] === name[inName]) {
      inName++;
      inPattern++;
    } else if (afterStar >= 0) [inPattern, inName] = [afterStar, ++starEnd];
    else return false;
  }
  while (pattern[inPattern] === "*") inPattern++;
  return inPattern === pattern.length;
}

/** Whether a name fits one of the patterns, and none of those that are negated by `!`. */
export function fitsPatterns(name: string, patterns: readonly string[]): boolean {
  const fitting = patterns.filter((pattern) => fitsPattern(name, pattern.replace(/^!/, "")));
  return fitting.length > 0 && !fitting.some((pattern) => pattern.startsWith("!"));
}

/** Whether a host fits a comma-separated list of patterns, in any case. */
export function fitsHostList(host: string, list: string): boolean {
  return fitsPatterns(host.toLowerCase(), list.toLowerCase().split(","));
}
