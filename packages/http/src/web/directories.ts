import { type Address, withSlash } from "../address.ts";
import type { RequestControls, Session } from "../session.ts";

const parentOf = (address: Address): Address => ({ ...address, path: address.path.replace(/[^/]*\/?$/, "") });

/**
 * Makes the missing directories above a file whose PUT was answered with 409, as Apache's mod_dav does without them.
 * It says whether a missing directory may have been the cause, and is now there.
 */
export async function makeParents(session: Session, file: Address, controls: RequestControls): Promise<boolean> {
  // A signed URL is good for one request. Outside WebDAV, 409 means something else.
  if (file.query) return false;
  const { headers, status } = await session.command("OPTIONS", file, controls);
  if (!headers.has("dav") && ![403, 405, 501].includes(status)) return false;
  const make = async (directory: Address): Promise<boolean> => {
    if (directory.path === "/") return false;
    const sendOnce = async (): Promise<number> => (await session.command("MKCOL", directory, controls)).status;
    // Of two MKCOLs that arrive together, Apache refuses the loser with 403. Asked again, it answers 405.
    const send = (): Promise<number> => sendOnce().then((first) => (first === 403 ? sendOnce() : first));
    let made = await send();
    if (made === 409 && (await make(parentOf(directory)))) made = await send();
    // 405 means that it exists: an upload beside this one may just have made it.
    return made === 201 || made === 405;
  };
  // A directory that has the file's name also gives 409.
  return !(await session.command("HEAD", withSlash(file), controls)).isOk && make(parentOf(file));
}
