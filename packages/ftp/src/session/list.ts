import { setImmediate as nextTurn } from "node:timers/promises";
import { UrlError, type UrlInfo } from "urlop/plugin";
import { LineSplitter } from "../lines.ts";
import { type ListingFormat, parseListing } from "../listing/index.ts";
import { replyDetail } from "../refusal.ts";
import { type ReceiveOutcome, receive } from "./download.ts";
import { askForFacts, hasTypeFact } from "./facts.ts";
import type { Command, Session } from "./session.ts";

/** The framework refuses a directory with more entries, so there is no use in holding more lines. */
const MAX_ENTRIES = 2_000_000;
/** Parsing this many lines holds the event loop for a few milliseconds. */
const LINES_PER_TURN = 500;
/** The most bytes in one listing. */
const MAX_LISTING_BYTES = 256 * 1024 * 1024;

/** The working directory's entries. If `incomplete` is set, some may be missing, and it says why. */
export interface FtpListing {
  entries: UrlInfo[];
  format: ListingFormat;
  /** The lines that no parser could read. */
  notUnderstood: string[];
  incomplete?: UrlError;
  /** MLSD did not give the entries' types, or gave no file a size. */
  lacksFacts?: boolean;
  /** The server went straight to its final reply, as one does that has looked and found nothing to send. */
  wasUnannounced?: boolean;
}

interface Lines {
  wasUnannounced?: boolean;
  /** Each has its CR, and lacks its LF. */
  lines: string[];
  /** The last line had no LF. */
  isUnterminated?: boolean;
  /** Set if the final reply says that the lines were cut short. */
  incomplete?: UrlError;
}

/** A `catch` handler for an optional command. It ignores a refusal, and rethrows if the session is no longer usable. */
export function ignoreRefusal(session: Session): (error: unknown) => undefined {
  return (error) => {
    if (
      !(error instanceof UrlError && error.detail) ||
      session.controlConnection.failure ||
      session.controlConnection.isBusy
    )
      throw error;
  };
}

/** Whether the listing command itself was refused, and not its data connection, so that another command may do. */
export function isListingRefusal({ controlConnection }: Session, error: unknown): error is UrlError {
  if (controlConnection.failure || controlConnection.isBusy || !(error instanceof UrlError)) return false;
  return error.detail !== undefined && error.code !== "Connection" && !/^(42[56]|52[12]|534)/.test(error.detail);
}

/** Takes `.` and `..` out of a listing. */
export function withoutDots(listing: FtpListing): FtpListing {
  return { ...listing, entries: listing.entries.filter(({ name }) => name !== "." && name !== "..") };
}

async function readLines(session: Session, ...command: Command): Promise<Lines> {
  // In binary mode a mainframe may send the lines in EBCDIC.
  if (session.profile.mainframe) await session.useType("ascii");
  const splitter = new LineSplitter();
  const outcome: ReceiveOutcome = {};
  const lines: string[] = [];
  let bytes = 0;
  try {
    for await (const chunk of receive(session, command, outcome, { mayBeEmpty: true })) {
      for (const line of splitter.push(chunk)) lines.push(session.charset.decode(line));
      bytes += chunk.length;
      if (lines.length > MAX_ENTRIES + 10 || bytes > MAX_LISTING_BYTES) {
        throw new UrlError(
          "LimitExceeded",
          `the listing has more than ${MAX_ENTRIES} lines or ${MAX_LISTING_BYTES} bytes`,
        );
      }
    }
  } catch (error) {
    // Some servers report an empty directory as an error. The caller has entered it, so it does exist.
    if (
      bytes === 0 &&
      error instanceof UrlError &&
      /^[45]50\b.*(no (files|members|data sets|jobs)|\*: no such file|(directory|folder) is empty)/i.test(
        error.detail ?? "",
      )
    ) {
      return { lines };
    }
    throw error;
  }
  const isUnterminated = splitter.rest.length > 0;
  if (isUnterminated) lines.push(session.charset.decode(splitter.rest));

  const { reply } = outcome;
  if (!reply) throw session.controlConnection.failure;
  const detail = replyDetail(reply);
  const wasUnannounced = !outcome.wasAnnounced;
  if (wasUnannounced && lines.length === 0 && reply.code !== 226 && reply.code !== 250)
    throw new UrlError("Unsupported", `the server gave no listing for ${command[0]}`, { detail });
  // Remove any path that the reply echoes, since it could match the patterns below.
  const words = reply.text.replace(/"[^"\n]*"|(?<!\S)\/\S*/g, "");
  const hasFailed = /\b(fail(ed|ure)?|error|unable|could ?n[o']t|can ?n?[o']t|denied|no such|not found)\b/i.test(words);
  if (lines.length === 0 && hasFailed)
    throw new UrlError("PermissionDenied", "the server could not read the directory", { detail });
  const isCut =
    hasFailed ||
    /truncat|incomplete|partial|limited|(limit|maximum) (reached|exceeded)|too many|not displayed/i.test(words);
  return {
    lines,
    isUnterminated,
    wasUnannounced,
    incomplete: isCut
      ? new UrlError("Parse", "the listing is incomplete: the server cut it short", { detail })
      : undefined,
  };
}

/** Removes line ends. In a listing with CRLF, a bare LF is part of a name, unless a whole entry follows it. */
function joinBrokenNames(raw: readonly string[], isWholeEntry: (line: string) => boolean): string[] {
  const usesCrlf = raw.at(-1)?.endsWith("\r");
  const lines: string[] = [];
  let isOpen = false;
  for (const each of raw) {
    const line = each.endsWith("\r") ? each.slice(0, -1) : each;
    if (isOpen && !isWholeEntry(line)) lines[lines.length - 1] += `\n${line}`;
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

/** The text that LIST sends for the working directory, or for `argument`. */
export async function listText(session: Session, argument?: string): Promise<string> {
  const { lines, isUnterminated, incomplete } = await readLines(session, "LIST", argument);
  if (incomplete) throw incomplete;
  return (isUnterminated ? lines : [...lines, ""]).join("\n");
}

/** Runs one listing command, and parses what it sends. */
export async function listBy(session: Session, ...command: Command): Promise<FtpListing> {
  const format = command[0] === "MLSD" ? "mlsd" : "list";
  const { lines, incomplete, wasUnannounced } = await readLines(session, ...command);
  const listing: FtpListing = { entries: [], format, notUnderstood: [], incomplete, wasUnannounced };
  const options = { format, now: new Date(), parser: session.options.listParser } as const;
  const isWholeEntry = (line: string): boolean => [...parseListing([line], options)].some((entry) => "name" in entry);
  for (const entry of parseListing(joinBrokenNames(lines, isWholeEntry), options)) {
    if ("notUnderstood" in entry) listing.notUnderstood.push(entry.notUnderstood);
    else listing.entries.push(entry);
    if ((listing.entries.length + listing.notUnderstood.length) % LINES_PER_TURN === 0) await session.wait(nextTurn());
  }
  if (format === "mlsd" && lines.length > 0) {
    const files = listing.entries.filter(({ type }) => type === "file");
    listing.lacksFacts = !lines.some(hasTypeFact) || (files.length > 0 && !lines.some((line) => /size=/i.test(line)));
  }
  const [first] = listing.notUnderstood;
  if (first !== undefined) {
    const message = `the listing is incomplete: ${listing.notUnderstood.length} line(s) were not understood`;
    listing.incomplete ??= new UrlError("Parse", message, { detail: first.slice(0, 1000) });
  }
  return listing;
}

/** Lists the working directory, or `path`, by MLSD. It asks for the facts if the server does not give them unasked. */
export async function listByMlsd(session: Session, path?: string): Promise<FtpListing> {
  await askForFacts(session);
  const listing = await listBy(session, "MLSD", path);
  return listing.lacksFacts && (await askForFacts(session, { missed: true })) ? listBy(session, "MLSD", path) : listing;
}

/** Lists by `LIST -a`, or else by LIST. Some servers take `-a` for a name, and fail, find nothing or list only that. */
export async function listWithDotfiles(session: Session): Promise<FtpListing> {
  const { unsupported, confirmed } = session.profile;
  if (confirmed.has("LIST -a")) return listBy(session, "LIST", "-a");
  const isReal = ({ name }: UrlInfo): boolean => name !== "-a";
  const all = unsupported.has("LIST -a")
    ? undefined
    : await listBy(session, "LIST", "-a").catch((error: unknown) => {
        if (!isListingRefusal(session, error)) throw error;
      });
  if (all?.entries.some(isReal)) {
    // Without a `.` entry, this could be the listing of a directory named `-a`.
    if (all.entries.some(({ name }) => name === ".") || session.profile.isWellKnown) confirmed.add("LIST -a");
    return all;
  }
  const plain = await listBy(session, "LIST");
  if (!all || plain.entries.some(isReal)) unsupported.add("LIST -a");
  return plain;
}
