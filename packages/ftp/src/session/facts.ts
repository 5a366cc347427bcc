import type { Session } from "./session.ts";

/** Without these, MLSD and MLST say less than LIST does. */
const NEEDED = ["type", "size", "modify"];
const WANTED = /^(type|siz[ed]|modify|perm|unix\.(mode|[ug]id|(owner|group)(name)?))$/;

/** Whether a line of MLSD or MLST says what kind of entry it describes. */
export function hasTypeFact(line: string): boolean {
  return /^ ?(\S*;)?type=/i.test(line);
}

/**
 * Switches on the facts of MLSD and MLST, once for a session, and returns whether it asked. FEAT stars those that are
 * on, so unless they have been `missed`, it asks only where a needed one has no star.
 */
export async function askForFacts(session: Session, { missed = false } = {}): Promise<boolean> {
  if (session.hasAskedForFacts) return false;
  const feature = session.features.find((line) => line.startsWith("MLST ")) ?? "";
  const offered = feature.slice(5).toLowerCase().split(/[; ]+/);
  if (!missed && !NEEDED.some((fact) => offered.includes(fact))) return false;
  session.hasAskedForFacts = true;
  const wanted = offered.map((fact) => fact.replace("*", "")).filter((fact) => WANTED.test(fact));
  const { code } = await session.send("OPTS", `MLST ${(wanted.length > 0 ? wanted : NEEDED).join(";")};`);
  return code < 300;
}
