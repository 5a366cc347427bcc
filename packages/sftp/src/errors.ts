import { UrlError } from "urlop/plugin";

/** The error for requests that are abandoned because the session is closing. */
export const stopped = (): UrlError => new UrlError("Stopped", "stopped before it finished");

/**
 * The error for an SSH connection or channel that the server ended. It is temporary, since reconnecting often works.
 */
export const serverClosed = (): UrlError =>
  new UrlError("Connection", "the server closed the connection", { temporary: true });

/** The error for a server that took the login, and then ran no SFTP. */
export const endedBeforeSftp = (): UrlError =>
  new UrlError(
    "Connection",
    "the login worked, but the server ended the session before SFTP began; the account may not allow it",
    { temporary: true },
  );
