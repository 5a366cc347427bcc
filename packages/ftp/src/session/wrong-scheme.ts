// Tells which of ftp:, ftpes: and ftps: a server wants, when the URL has another.
import { dial, tlsLayer } from "urlop/net";
import { amendError, hasCode, policyOf, UrlError, withTimeout } from "urlop/plugin";
import type { Session } from "./session.ts";

/** How long a server may keep back its greeting before it is tested for implicit TLS. */
const GREETING_WAIT_MS = 2000;

const USE_FTPES = "use ftpes: in place of ftps:";

/** Amends the failure of an implicit TLS connection, if the server may take explicit TLS instead. */
export function withExplicitAdvice(error: unknown, port: number): unknown {
  if (!hasCode(error, "Connection")) return error;
  if (/something that is not TLS/.test(error.message))
    return amendError(error, {
      message: `the server greets in clear text, and starts TLS only when asked; ${USE_FTPES}`,
    });
  if (error.reason !== "ConnectionRefused" || port !== 990) return error;
  return amendError(error, { message: `${error.message}; if the server has explicit TLS on port 21, ${USE_FTPES}` });
}

/** Amends a refusal that a session without TLS got, if the server's words ask for TLS. */
export function withTlsAdvice(session: Session, error: UrlError): UrlError {
  if (session.isSecure || !asksForTls(error.detail ?? "")) return error;
  // Pure-FTPd says it with 421, which is otherwise a passing fault.
  const message = `${error.message}; it wants TLS, so use ftpes: in place of ftp:`;
  return amendError(error, { message, temporary: false });
}

/** Whether the words of a refusal ask for TLS. */
export function asksForTls(text: string): boolean {
  return /\b(TLS|SSL|use (AUTH|FTPE?S)|PROT P)|encrypt|clear ?text|secure (\w+ )?(connection|channel)/i.test(text);
}

/** Waits for the greeting. A server with implicit TLS sends none, since it waits for the handshake. */
export async function unlessImplicit<T>(session: Session, greeting: Promise<T>): Promise<T> {
  const { profile, route, settings, isSecure } = session;
  if (isSecure || route.ftpProxy || profile.confirmed.has("greeting")) return greeting;
  const waitMs = Math.min(GREETING_WAIT_MS, settings.timeout / 3 || GREETING_WAIT_MS);
  const testing = new AbortController();
  const test = async (): Promise<T> => {
    if ((await withTimeout(greeting, waitMs)) === undefined && (await speaksTls(session, testing.signal)))
      throw new UrlError("Connection", "the server expects TLS from the first byte; use ftps: as the scheme");
    return greeting;
  };
  const greeted = await Promise.race([greeting, test()]).finally(() => testing.abort());
  profile.confirmed.add("greeting");
  return greeted;
}

/** Tries a handshake on a second connection, which leaves the first usable if the server is only slow. */
async function speaksTls({ route, settings }: Session, signal: AbortSignal): Promise<boolean> {
  const { dataHost: host, port, dataSettings } = route;
  try {
    const socket = await dial({ host, port, url: policyOf(settings)?.url, settings: dataSettings, signal });
    (await tlsLayer(socket, { host: route.host, signal })).destroy();
    return true;
  } catch (error) {
    return hasCode(error, "Untrusted", "LoginIncorrect") || /^TLS failed: .*alert/.test(Object(error).message);
  }
}
