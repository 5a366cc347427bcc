// IBM i has two formats for names. Format 0 is LIBRARY/FILE.MEMBER, and format 1 is a path such as /QSYS.LIB/A.LIB.
import type { PluginConnection } from "../plugin/connection.ts";
import type { ControlConnection } from "../session/control-connection.ts";

/** The connections that began in format 0 and were switched, each with the library that it began in. */
const switched = new WeakMap<ControlConnection, string>();

/** The library that the login starts in, if it starts in format 0. */
export function loginLibrary({ session, home }: PluginConnection): string | undefined {
  return switched.get(session.controlConnection) ?? (home?.startsWith("/") ? undefined : home);
}

/** Puts the session in a format. A server that refuses the command still switches at the first absolute path. */
export async function useNameFormat(connection: PluginConnection, format: 0 | 1): Promise<void> {
  const { session } = connection;
  const library = loginLibrary(connection);
  if (library === undefined || switched.has(session.controlConnection) === (format === 1)) return;
  // The server will not go back to format 0 from just any directory.
  if (format === 0) return connection.open(session.controls);
  await session.send("SITE", "NAMEFMT 1");
  switched.set(session.controlConnection, library);
  connection.home = `/QSYS.LIB/${library}.LIB`;
}
