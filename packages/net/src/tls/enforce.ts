// Bun takes the options of a TLS connection and then ignores several, so what was asked for is checked afterwards.
import { checkServerIdentity, type TLSSocket } from "node:tls";
import { UrlError } from "@urlop/core";
import type { TlsIdentity } from "./context.ts";

/** The code of what is wrong with the server's certificate, if anything. Bun calls one for any name authorized. */
export function certificateFault(socket: TLSSocket, host: string): string | undefined {
  if (!socket.authorized) return String(socket.authorizationError);
  return checkServerIdentity(host, socket.getPeerCertificate()) && "ERR_TLS_CERT_ALTNAME_INVALID";
}

/** Refuses a connection whose version of TLS is outside the limits that were set. */
export function checkVersion(socket: TLSSocket, { minVersion = "1.0", maxVersion = "1.3" }: TlsIdentity): void {
  const [, minor = "0"] = /^TLSv1(?:\.(\d))?$/.exec(`${socket.getProtocol()}`) ?? [];
  const version = `1.${minor}`;
  if (socket.destroyed || (version >= minVersion && version <= maxVersion)) return;
  const setting = version < minVersion ? "the setting tls.minVersion" : "the setting tls.maxVersion";
  throw new UrlError("Unsupported", `this runtime ignores ${setting}, and has agreed on TLS ${version}`);
}

/**
 * Refuses a cipher that the list may not allow, where the runtime has not read the list. Only OpenSSL can expand a term
 * such as `ECDHE+AESGCM`, so there the cipher must be named.
 */
export function checkCipher(socket: TLSSocket, { ciphers }: TlsIdentity): void {
  if (!ciphers || socket.destroyed || !(process.versions.bun ?? process.versions.deno)) return;
  const { name, standardName } = socket.getCipher() ?? {};
  const isTls13 = socket.getProtocol() === "TLSv1.3";
  const names = ciphers.split(/[:, ]+/);
  const keepsUsualSuites = isTls13 && !names.some((each) => each.startsWith("TLS_"));
  if (keepsUsualSuites || names.some((each) => each === name || each === standardName)) return;
  throw new UrlError("Unsupported", `this runtime ignores the setting tls.ciphers, and has agreed on ${name}`);
}
