import { type LineReader, parseSize } from "./dialect.ts";
import { readLsColumns } from "./ls-columns.ts";

const RIGHTS = /^[-d] ?\[[-A-Z]{7,8}\](?= )/;

/** NetWare: like `ls -l`, with the user's own rights in brackets in place of a mode. */
export function netware(_lines: readonly string[], now: Date): LineReader {
  return (line) => {
    const rights = RIGHTS.exec(line)?.[0];
    const columns = rights === undefined ? undefined : readLsColumns(line, rights.length, now);
    // Each release pads the name in its own way.
    const name = columns?.rest.replace(/^ +/, "");
    if (!columns || !name) return undefined;
    const words = columns.words.map((word) => word.trim());
    const size = parseSize(words.pop());
    // Old releases give a link count.
    const owner = words.slice(words.length > 1 && /^\d+$/.test(words[0] ?? "") ? 1 : 0).join(" ") || undefined;
    if (line.startsWith("d")) return { name, type: "directory", ...columns.date.time, owner };
    return { name, type: "file", size, ...columns.date.time, owner };
  };
}
