import { UrlError } from "urlop/plugin";

/** The error for work that was given up because its data transfer or its session is being closed. */
export const stopped = (): UrlError => new UrlError("Stopped", "stopped before it finished");

/** The error for a control connection that the server ended. A new one may well work. */
export const serverClosed = (): UrlError =>
  new UrlError("Connection", "the server closed the connection", { temporary: true });
