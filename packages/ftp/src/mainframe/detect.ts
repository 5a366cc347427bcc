import type { PluginConnection } from "../plugin/connection.ts";
import { isSuccess } from "../reply.ts";
import { isQuoted } from "./data-set-name.ts";
import { DataSets } from "./data-sets.ts";
import { Libraries } from "./libraries.ts";
import { loginLibrary, useNameFormat } from "./name-format.ts";
import { Qsys, qsysPath } from "./qsys.ts";
import type { RecordSystem } from "./record-system.ts";
import type { MainframeKind } from "./replies.ts";

/** Whether a path may be a mainframe's. It sends nothing, and for an ordinary path on an ordinary server it is false. */
export function mayHoldRecords({ session: { profile }, home }: PluginConnection, path: string): boolean {
  if (profile.mainframe) return true;
  if (profile.software || profile.unsupported.has("records")) return false;
  return isQuoted(path) || /\/QSYS\.LIB\b/i.test(`${home}${path}`);
}

/** The system that a path belongs to. Nothing means an ordinary file, as both kinds of mainframe also have. */
export async function recordSystemFor(connection: PluginConnection, path: string): Promise<RecordSystem | undefined> {
  if (!mayHoldRecords(connection, path)) return undefined;
  const { profile } = connection.session;
  profile.mainframe ??= await identify(connection, path);
  if (profile.mainframe === "zos") {
    const { home } = connection;
    const prefix = home?.startsWith("/") ? undefined : home?.replaceAll("'", "");
    const isDataSet = isQuoted(path) || (prefix !== undefined && !path.startsWith("//"));
    return isDataSet ? new DataSets(connection, prefix ?? "") : undefined;
  }
  if (profile.mainframe === undefined) return void profile.unsupported.add("records");
  if (qsysPath(connection, path)) return new Qsys(connection);
  const library = loginLibrary(connection);
  if (library !== undefined && !path.startsWith("//")) return new Libraries(connection, library);
  await useNameFormat(connection, 1);
  return undefined;
}

/** Asks a server that neither its greeting nor PWD gave away. */
async function identify(connection: PluginConnection, path: string): Promise<MainframeKind | undefined> {
  // Only z/OS enters a prefix that no data set has.
  if (isQuoted(path)) return isSuccess(await connection.changeDirectory("'URLOP.'")) ? "zos" : undefined;
  const { session } = connection;
  if (/OS\/400/.test((await session.send("SYST")).text)) return "ibm-i";
  const reply = await session.send("SITE", "NAMEFMT");
  return isSuccess(reply) && /nam(?:e|ing) format/i.test(reply.text) ? "ibm-i" : undefined;
}
