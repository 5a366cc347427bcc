import { amendError, type RenameRequest, replaceByMovingAside, toUrlError, UrlError } from "urlop/plugin";
import { refusal } from "../refusal.ts";
import { isSuccess } from "../reply.ts";
import { type Mainframe, remove, stat, typeIfShown } from "./entries.ts";
import { isPartial, storedPath } from "./stand-ins.ts";

/** Renames a data set or a member, or gives a partial its name. */
export async function rename(mainframe: Mainframe, request: RenameRequest): Promise<void> {
  const { system } = mainframe;
  const from = storedPath(system, request.path);
  // This parks a partial for a later run, which could not resume it.
  if (isPartial(request.path) && isPartial(request.to)) return remove(mainframe, { path: from, type: "file" });
  const to = storedPath(system, request.to);
  const target = await typeIfShown(mainframe, to);
  if (!target) return renameToFree(mainframe, from, to);
  if (target !== "file" || request.exclusive) throw new UrlError("AlreadyExists", "already exists");
  if (isPartial(request.path)) await assertReplaceable(mainframe, to);
  else if ((await stat(mainframe, { path: from })).type !== "file")
    throw new UrlError("AlreadyExists", "a file is in the way of the new name");
  else if ((await system.realPath(from, false)) === (await system.realPath(to, false))) return;
  await renameOver(mainframe, from, to);
}

/** Throws if an upload that is renamed over this file would take away what the file is defined with. */
export async function assertReplaceable({ system }: Mainframe, path: string): Promise<void> {
  const lost = await system.lostByReplacing(path);
  if (!lost) return;
  throw new UrlError("Unsupported", `it exists, and a new one in its place would not have ${lost}`);
}

/** Renames, where `to` is free. Neither system renames over a name. */
async function renameToFree({ connection, system }: Mainframe, from: string, to: string): Promise<void> {
  const names = await system.namesToRename(from, to);
  // It is not `Unsupported`, which would let a move go on without its test of whether two names are one file.
  if (!names) throw new UrlError("Failed", "the server cannot rename from the one place to the other");
  // After a refused RNFR, z/OS would apply an RNTO to the one before.
  const ready = await connection.session.send("RNFR", names[0]);
  if (ready.code !== 350) throw refusal(ready, "RNFR", names[0]);
  const reply = await connection.session.send("RNTO", names[1]);
  if (!isSuccess(reply)) throw refusal(reply, "RNTO", names[1]);
}

/** Renames over a file, which is moved aside as `UO` and six digits and removed last. */
async function renameOver(mainframe: Mainframe, from: string, to: string): Promise<void> {
  const { connection, system } = mainframe;
  let aside = { asked: "", stored: "" };
  const stored = (path: string): string => {
    if (path === from || path === to) return path;
    aside = { asked: path, stored: system.beside(to, `UO${path.slice(-10, -4).toUpperCase()}`) ?? to };
    return aside.stored;
  };
  await replaceByMovingAside(from, to, {
    rename: (a, b) => renameToFree(mainframe, stored(a), stored(b)),
    remove: async (path) => connection.session.send("DELE", await system.nameToRemove(stored(path))),
  }).catch((thrown: unknown) => {
    const error = toUrlError(thrown);
    throw aside.asked ? amendError(error, { message: error.message.replace(aside.asked, () => aside.stored) }) : error;
  });
}
