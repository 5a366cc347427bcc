import { hasCode, MAX_ENTRIES, Pacer, UrlError, type UrlInfo } from "@urlop/core";
import { LineSplitter } from "../lines.ts";
import { type ListingFormat, parseListing } from "../listing/index.ts";
import { wordsOf } from "../refusal.ts";
import { type Outcome, receive } from "./download.ts";
import type { Command, Session } from "./session.ts";

/** The most bytes in one listing. */
const LONGEST_LISTING = 256 * 1024 * 1024;

/** The working directory's entries. With `incomplete`, there are more than these, or may be. */
export interface FtpListing {
  entries: UrlInfo[];
  format: ListingFormat;
  /** The lines that no parser could read. */
  notUnderstood: string[];
  incomplete?: UrlError;
}

/** The lines that a listing command sends, each still with its CR, and the error if the server says that it cut them short. */
async function readLines(session: Session, ...command: Command): Promise<{ lines: string[]; incomplete?: UrlError }> {
  const splitter = new LineSplitter();
  const outcome: Outcome = {};
  const lines: string[] = [];
  let bytes = 0;
  try {
    for await (const chunk of receive(session, command, outcome)) {
      for (const line of splitter.push(chunk)) lines.push(session.charset.decode(line));
      bytes += chunk.length;
      if (lines.length > MAX_ENTRIES + 10 || bytes > LONGEST_LISTING) {
        throw new UrlError(
          "LimitExceeded",
          `the listing has more than ${MAX_ENTRIES} lines or ${LONGEST_LISTING} bytes`,
        );
      }
    }
  } catch (error) {
    // Some servers report an empty directory as an error. The caller has entered it, so it does exist.
    if (
      bytes === 0 &&
      error instanceof UrlError &&
      /^[45]50\b.*(no (files|members|data sets)|\*: no such file|(directory|folder) is empty)/i.test(error.detail ?? "")
    ) {
      return { lines };
    }
    throw error;
  }
  if (splitter.rest.length > 0) lines.push(session.charset.decode(splitter.rest));

  const { reply } = outcome;
  if (!reply) throw session.control.failure;
  const detail = wordsOf(reply);
  // The reply may echo the directory's path, which could hold any words at all.
  const words = reply.text.replace(/"[^"\n]*"|(?<!\S)\/\S*/g, "");
  const hasFailed = /\b(fail(ed|ure)?|error|unable|could ?n[o']t|can ?n?[o']t|denied|no such|not found)\b/i.test(words);
  if (lines.length === 0 && hasFailed)
    throw new UrlError("PermissionDenied", "the server could not read the directory", { detail });
  const isCut =
    hasFailed || /truncat|incomplete|partial|limited|(limit|maximum) (reached|exceeded)|too many/i.test(words);
  return {
    lines,
    incomplete: isCut
      ? new UrlError("Parse", "the listing is incomplete: the server cut it short", { detail })
      : undefined,
  };
}

/** Takes off the line ends. Where lines end in CRLF, a bare LF is part of a name, unless a whole entry follows it. */
function joinBrokenNames(raw: readonly string[], standsAlone: (line: string) => boolean): string[] {
  const usesCrlf = raw.at(-1)?.endsWith("\r");
  const lines: string[] = [];
  let isOpen = false;
  for (const each of raw) {
    const line = each.endsWith("\r") ? each.slice(0, -1) : each;
    if (isOpen && !standsAlone(line)) lines[lines.length - 1] += `\n${line}`;
    else lines.push(line);
    isOpen = usesCrlf === true && line === each;
  }
  return lines;
}

/** The names in the working directory, or in `path`. */
export async function listNames(session: Session, path?: string): Promise<string[]> {
  const { lines, incomplete } = await readLines(session, "NLST", path);
  if (incomplete) throw incomplete;
  return joinBrokenNames(lines, () => true).filter(Boolean);
}

/** Runs one listing command, and parses what it sends. */
export async function listBy(session: Session, ...command: Command): Promise<FtpListing> {
  const format = command[0] === "MLSD" ? "mlsd" : "list";
  const { lines, incomplete } = await readLines(session, ...command);
  const listing: FtpListing = { entries: [], format, notUnderstood: [], incomplete };
  const pacer = new Pacer();
  const options = { format, now: new Date() } as const;
  const standsAlone = (line: string): boolean => [...parseListing([line], options)].some((entry) => "name" in entry);
  for (const entry of parseListing(joinBrokenNames(lines, standsAlone), options)) {
    if ("notUnderstood" in entry) listing.notUnderstood.push(entry.notUnderstood);
    else listing.entries.push(entry);
    if (pacer.due) await session.wait(pacer.rest());
  }
  const [first] = listing.notUnderstood;
  if (first !== undefined) {
    const message = `the listing is incomplete: ${listing.notUnderstood.length} line(s) were not understood`;
    listing.incomplete ??= new UrlError("Parse", message, { detail: first.slice(0, 1000) });
  }
  return listing;
}

/** Lists the working directory. It takes no path, since servers expand patterns in one and split it at spaces. */
export async function listHere(session: Session): Promise<FtpListing> {
  if (session.options.mlsd && (session.offers("MLST") || session.offers("MLSD")) && !session.habits.lacks.has("MLSD")) {
    try {
      return await listBy(session, "MLSD");
    } catch (error) {
      if (!hasCode(error, "Unsupported") || !error.detail) throw error;
      session.habits.lacks.add("MLSD");
    }
  }
  return listLong(session);
}

/** LIST, with dotfiles. Some servers take `-a` for a name, and then fail, find nothing, or list just that. */
export async function listLong(session: Session): Promise<FtpListing> {
  const { lacks, proven } = session.habits;
  if (proven.has("LIST -a")) return listBy(session, "LIST", "-a");
  const isReal = ({ name }: UrlInfo): boolean => name !== "-a";
  const all = lacks.has("LIST -a")
    ? undefined
    : await listBy(session, "LIST", "-a").catch((error: unknown) => {
        if (!(error instanceof UrlError && /^(45[01]|5\d\d)/.test(error.detail ?? "")) || session.control.failure)
          throw error;
      });
  if (all?.entries.some(isReal)) {
    // Without the dot entries, it could as well be the inside of a directory called -a.
    if (all.entries.some(({ name }) => name === ".") || session.habits.isWellKnown) proven.add("LIST -a");
    return all;
  }
  const plain = await listBy(session, "LIST");
  if (!all || plain.entries.some(isReal)) lacks.add("LIST -a");
  return plain;
}
