import type { UrlInfo } from "@urlop/builtins";
import { printable, widthOf } from "../terminal/text.ts";

const TYPE_LETTERS = { file: "-", directory: "d", symlink: "l", other: "?" };

/** The type and the mode as `ls -l` shows them, with `?` for what is unknown. */
function modeOf({ type, permissions }: UrlInfo): string {
  if (permissions === undefined) return TYPE_LETTERS[type].padEnd(10, "?");
  const letters = [..."rwxrwxrwx"].map((letter, at) => (permissions & (0o400 >> at) ? letter : "-"));
  for (const [at, letter] of [..."sst"].entries()) {
    const place = at * 3 + 2;
    if (permissions & (0o4000 >> at)) letters[place] = letters[place] === "x" ? letter : letter.toUpperCase();
  }
  return TYPE_LETTERS[type] + letters.join("");
}

/** Local time to the minute, or the date alone where that is all that is known. */
function timeOf({ modified, timePrecision = 0 }: UrlInfo): string {
  if (!modified) return "-";
  if (timePrecision >= 86_400_000) return modified.toISOString().slice(0, 10);
  return new Date(modified.getTime() - modified.getTimezoneOffset() * 60_000)
    .toISOString()
    .slice(0, 16)
    .replace("T", " ");
}

/** The lines of a long listing, in columns. */
export function longLines(entries: readonly UrlInfo[]): string[] {
  const rows = entries.map((info) =>
    [modeOf(info), info.owner ?? "-", info.group ?? "-", `${info.size ?? "-"}`, timeOf(info)].map(printable),
  );
  const widths = [0, 1, 2, 3, 4].map((column) =>
    rows.reduce((most, row) => Math.max(most, widthOf(row[column] ?? "")), 0),
  );
  return entries.map(({ name, linkTarget }, at) => {
    const cells = (rows[at] ?? []).map((cell, column) => {
      const padding = " ".repeat((widths[column] ?? 0) - widthOf(cell));
      return column === 3 ? padding + cell : cell + padding;
    });
    return `${cells.join(" ")} ${printable(linkTarget === undefined ? name : `${name} -> ${linkTarget}`)}`;
  });
}

/** The output of `stat`: one line for each field that is known. */
export function factLines(info: UrlInfo): string[] {
  const facts = {
    name: info.name || "/",
    type: info.type,
    target: info.linkTarget,
    size: info.size,
    modified: info.modified?.toISOString(),
    mode:
      info.permissions === undefined ? undefined : `${info.permissions.toString(8).padStart(4, "0")} (${modeOf(info)})`,
    owner: info.owner,
    group: info.group,
  };
  return Object.entries(facts).flatMap(([key, value]) =>
    value === undefined ? [] : `${`${key}:`.padEnd(10)}${printable(`${value}`)}`,
  );
}
