import { type TlsOptions, TlsSession, tlsOptionsFrom } from "urlop/net";
import { type ResolvedSettings, UrlError } from "urlop/plugin";

/** The TLS options for one session. Its data connections share them, and so are checked against the host's name. */
export async function tlsFor(settings: ResolvedSettings, host: string): Promise<TlsOptions> {
  return { ...(await tlsOptionsFrom(settings)), host, session: new TlsSession() };
}

/** An FTP proxy would end the TLS itself, and the certificate would not be the host's. */
export function noTlsThroughProxy(): UrlError {
  return new UrlError("Unsupported", "TLS cannot reach the host through an FTP proxy; use a socks5: or http: proxy");
}
