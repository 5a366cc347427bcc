import { errno } from "../disk/errno.ts";
import type { Handle, Session } from "./session.ts";
import { FieldReader, type Reply } from "./wire.ts";

/** Serves one kind of request. No reply means that the connection is about to drop. */
export type Handler = (request: Request, session: Session) => Reply | undefined;

/** Reads a request's fields, and records the paths among them for the log. */
export class Request extends FieldReader {
  readonly paths: string[] = [];

  path(): string {
    const path = this.text();
    this.paths.push(path);
    return path;
  }

  handle(session: Session, id: string = this.text()): Handle {
    const handle = session.findHandle(id);
    if (!handle) throw errno("ESTALE");
    this.paths.push(handle.path);
    return handle;
  }
}
