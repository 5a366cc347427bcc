import { randomHash } from "./endpoint/partial-name.ts";
import { amendError } from "./error.ts";
import { toUrlError } from "./to-url-error.ts";

/** A name for an entry that is out of the way for a moment. It does not look like a partial, so no cleanup deletes it after a crash. */
export function asideName(): string {
  return `urlop-${randomHash()}.old`;
}

/** For a server that will not rename over a file: moves the old one aside, and removes it once the new one has its name. */
export async function replaceByMovingAside(
  from: string,
  to: string,
  server: { rename(from: string, to: string): Promise<unknown>; remove(path: string): Promise<unknown> },
): Promise<void> {
  const aside = to.replace(/[^/]*$/, asideName());
  await server.rename(to, aside);
  try {
    await server.rename(from, to);
  } catch (thrown) {
    const error = toUrlError(thrown);
    await server.rename(aside, to).catch(() => {
      throw amendError(error, { message: `${error.message}; the old file is now ${aside}`, temporary: false });
    });
    throw error;
  }
  // The new file is in place, and an old one that cannot be removed does not undo that.
  await server.remove(aside).catch(() => {});
}
