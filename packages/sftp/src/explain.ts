// SFTP version 3 has one status, "Failure", for most errors. A look at the path tells which was meant.
import { amendError, ignoreErrors, type UrlError, type UrlErrorCode, type UrlInfo } from "urlop/plugin";
import { stat } from "./entries.ts";
import type { Session } from "./session.ts";
import { NO_REASON } from "./wire/channel.ts";

/** The likely error behind a bare "Failure" status, by the type of entry that is at the path. */
type LikelyErrors = Partial<Record<UrlInfo["type"], [UrlErrorCode, string]>>;

const EXISTS: [UrlErrorCode, string] = ["AlreadyExists", "already exists"];
export const NAME_TAKEN: LikelyErrors = { file: EXISTS, directory: EXISTS, symlink: EXISTS, other: EXISTS };
export const NOT_EMPTY: LikelyErrors = { directory: ["NotEmpty", "the directory is not empty"] };
export const IS_DIRECTORY: LikelyErrors = { directory: ["Failed", "is a directory"] };

/** The type of the entry at a path, if there is one and the server shows it. */
export function typeAt(session: Session, path: string): Promise<UrlInfo["type"] | undefined> {
  return stat(session, path, false).then(({ type }) => type, ignoreErrors("NotFound", "PermissionDenied", "Failed"));
}

/** Makes a `catch` handler that turns a bare "Failure" into a specific error. */
export function explain(
  session: Session,
  path: string,
  likelyErrors: LikelyErrors,
): (error: UrlError) => Promise<never> {
  return async (error) => {
    const type = error.message === NO_REASON ? await typeAt(session, path) : undefined;
    const [code, message] = (type && likelyErrors[type]) ?? [];
    throw code ? amendError(error, { code, message }) : error;
  };
}
