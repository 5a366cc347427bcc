import type { UrlInfo } from "urlop/plugin";
import { type ListParser, withParser } from "./custom.ts";
import type { Dialect, LineReader } from "./dialect.ts";
import { dos } from "./dos.ts";
import { eplf } from "./eplf.ts";
import { ibmI } from "./ibm-i.ts";
import { readMlsdLine } from "./mlsd.ts";
import { netware } from "./netware.ts";
import { os2 } from "./os2.ts";
import { TABULAR } from "./tabular.ts";
import { unix } from "./unix.ts";
import { vms } from "./vms.ts";
import { zos } from "./zos.ts";

/** The command that a listing answers. */
export type ListingFormat = "mlsd" | "list";

/** A line that is neither an entry nor a known heading. It may have been an entry, so the listing is incomplete. */
export interface NotUnderstood {
  notUnderstood: string;
}

const LIST_DIALECTS: readonly Dialect[] = [unix, dos, vms, netware, os2, eplf, ibmI, zos, ...TABULAR];
const BLANK = /^[ \t]*$/;

/**
 * Reads the lines of a listing, less their line ends. LIST times are read as UTC, and `now` settles a missing year.
 * The lines decide the dialect, since many servers answer SYST with a system that they only imitate.
 */
export function* parseListing(
  lines: readonly string[],
  { format, now, parser }: { format: ListingFormat; now: Date; parser?: ListParser },
): Generator<UrlInfo | NotUnderstood> {
  const builtIn = format === "mlsd" ? readMlsdLine : anyDialect(lines, now);
  const read = parser ? withParser(parser, lines, builtIn) : builtIn;
  for (const [at, line] of lines.entries()) {
    if (BLANK.test(line)) continue;
    const entry = read(line, at);
    if (entry !== "no entry") yield entry ?? { notUnderstood: line };
  }
}

function anyDialect(lines: readonly string[], now: Date): LineReader {
  const readers = LIST_DIALECTS.map((dialect) => dialect(lines, now));
  let last: LineReader | undefined;
  return (line, at) => {
    // Try the previous line's dialect first. That is fast, and lets it claim the rest of a wrapped entry.
    const likely = last?.(line, at);
    if (likely) return likely;
    for (const reader of readers) {
      const entry = reader === last ? undefined : reader(line, at);
      if (!entry) continue;
      last = reader;
      return entry;
    }
    return undefined;
  };
}
