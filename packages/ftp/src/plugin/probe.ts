// Asks about one name with CWD, SIZE and MDTM, and weighs their refusals. A refusal shows that the name is missing only
// if the command is known to work, since a server may say "no such file" to a command that it forbids.
import { posix } from "node:path";
import { hasCode, type UrlError, type UrlInfo } from "urlop/plugin";
import { isVague, refusal } from "../refusal.ts";
import { type FtpReply, isSuccess } from "../reply.ts";
import { sizeIn } from "../session/attributes.ts";
import { findModified, type ZoneSource } from "../session/time-zone.ts";
import type { PluginConnection } from "./connection.ts";

/** What was found at a name, and how each command was refused. One that the server lacks is left out. */
export interface Probe {
  info?: UrlInfo;
  refusals: { CWD?: UrlError; SIZE?: UrlError; MDTM?: UrlError };
}

const FILE_VERBS = ["SIZE", "MDTM"] as const;

function mayMeanMissing(error: UrlError | undefined): boolean {
  return hasCode(error, "NotFound") || isVague(error);
}

/** Detects a directory by CWD, and a file by SIZE or MDTM. All three follow links. */
export async function probe(connection: PluginConnection, path: string, zoneSource: ZoneSource): Promise<Probe> {
  const { session } = connection;
  const name = posix.basename(path);
  const serverPath = await connection.toServerPath(path);
  const askOfFile = async (): Promise<(FtpReply | undefined)[]> => {
    await session.useType("binary");
    return session.sendAllOptional(FILE_VERBS.map((verb) => [verb, serverPath]));
  };
  const throwIfPassing = (verb: string, error: UrlError | undefined): void => {
    if (error?.temporary && !isVague(error) && session.profile.confirmed.has(verb)) throw error;
  };
  // CWD decides, since some servers give a size for a directory too.
  const [refused, early] = await Promise.all([
    connection.enter(path),
    session.pipelines && serverPath.startsWith("/") && askOfFile(),
  ]);
  if (!refused) return { info: { name, type: "directory" }, refusals: {} };
  throwIfPassing("CWD", refused);
  const [size, time] = early || (await askOfFile());
  const modified = await findModified(session, zoneSource, time);
  const info: UrlInfo = { name, type: "file", size: sizeIn(size), modified };
  const refusalOf = (verb: string, reply: FtpReply | undefined): UrlError | undefined =>
    reply && !isSuccess(reply) ? refusal(reply, verb, serverPath) : undefined;
  const refusals = { CWD: refused, SIZE: refusalOf("SIZE", size), MDTM: refusalOf("MDTM", time) };
  if (info.size !== undefined || info.modified !== undefined) return { info, refusals };
  throwIfPassing("SIZE", refusals.SIZE);
  return { refusals };
}

/** Whether the refusals prove that there is neither a file nor a directory at the name. */
export async function provesAbsence(connection: PluginConnection, { refusals }: Probe): Promise<boolean> {
  const { isWellKnown, software, confirmed } = connection.session.profile;
  // ProFTPD looks for the name before it applies a <Limit> to these two.
  if (software === "proftpd") return FILE_VERBS.some((verb) => hasCode(refusals[verb], "NotFound"));
  if (confirmed.has("SIZE") && hasCode(refusals.SIZE, "PermissionDenied")) return false;
  const isNoFile = FILE_VERBS.some((verb) => mayMeanMissing(refusals[verb]) && (isWellKnown || confirmed.has(verb)));
  return isNoFile && mayMeanMissing(refusals.CWD) && (isWellKnown || (await connection.canChangeDirectory()));
}

/** The refusal which shows that the server keeps this name to itself, so that a listing without it proves nothing. */
export function denialIn(connection: PluginConnection, { refusals }: Probe): UrlError | undefined {
  const { CWD, SIZE } = refusals;
  if (connection.session.profile.software === "proftpd") return SIZE;
  // The server may forbid the SIZE command itself, so a denial counts only if CWD was denied too.
  if (hasCode(SIZE, "PermissionDenied") && /not a directory/i.test(CWD?.detail ?? "")) return SIZE;
  return hasCode(CWD, "PermissionDenied") && !mayMeanMissing(SIZE) ? CWD : undefined;
}

/** Whether SIZE or MDTM was refused in a way that fits a missing file. */
export function hintsAtAbsence({ refusals }: Probe): boolean {
  return FILE_VERBS.some((verb) => mayMeanMissing(refusals[verb]));
}

/**
 * Where a server is known to have been told to deny SIZE and MDTM, its listings may be told to hide names too. RNFR then
 * asks for the name, and changes nothing by itself. The answer is `untold` if that is denied as well.
 */
export async function askByRename(
  connection: PluginConnection,
  path: string,
  probed: Probe,
): Promise<"found" | "untold" | undefined> {
  const { session } = connection;
  const { isWellKnown, confirmed } = session.profile;
  const isDenied = hasCode(probed.refusals.SIZE, "PermissionDenied") && !confirmed.has("SIZE");
  if (!isWellKnown || !isDenied || hintsAtAbsence(probed)) return undefined;
  const serverPath = await connection.toServerPath(path);
  const reply = await session.send("RNFR", serverPath);
  if (reply.code === 350) return "found";
  return mayMeanMissing(refusal(reply, "RNFR", serverPath)) ? undefined : "untold";
}

/** The last resort: SIZE said "no such file", and does not say so of the login directory, which is there. */
export async function sizeTellsAbsence(connection: PluginConnection, { refusals }: Probe): Promise<boolean> {
  if (!hasCode(refusals.SIZE, "NotFound")) return false;
  const { session, homePath } = connection;
  if (session.profile.confirmed.has("SIZE absence")) return true;
  const reply = await session.send("SIZE", homePath);
  if (hasCode(refusal(reply, "SIZE", homePath), "NotFound")) return false;
  session.profile.confirmed.add("SIZE absence");
  return true;
}
