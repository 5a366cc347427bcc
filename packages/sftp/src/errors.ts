import { UrlError } from "urlop/plugin";

/** The error for requests that are abandoned because the session is closing. */
export const stopped = (): UrlError => new UrlError("Stopped", "stopped before it finished");

/**
 * The error for an SSH connection or channel that the server ended. It is temporary, since reconnecting often works.
 */
export const serverClosed = (): UrlError =>
  new UrlError("Connection", "the server closed the connection", { temporary: true });
