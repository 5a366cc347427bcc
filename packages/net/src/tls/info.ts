import { X509Certificate } from "node:crypto";
import type { EphemeralKeyInfo, TLSSocket } from "node:tls";
import { UrlError } from "@urlop/core";

/** What a TLS handshake negotiated. */
export interface TlsInfo {
  /** Such as `TLSv1.3`. */
  protocol: string;
  cipher: string;
  /** Such as `X25519` or `DH 2048`. It is unknown on the server's side, and for a resumed TLS 1.2 session. */
  keyExchange: string | undefined;
  resumed: boolean;
  /** The peer's certificate. */
  certificate: X509Certificate | undefined;
  /** A sentence for each thing that is weak. */
  warnings: string[];
}

/** Describes an established TLS connection. */
export function describeTls(socket: TLSSocket): TlsInfo {
  if (socket.destroyed)
    throw new UrlError("Connection", "the TLS connection is closed, and can be described only while it is open", {
      reason: "NotConnected",
    });
  const protocol = socket.getProtocol() ?? "unknown";
  const { name, standardName } = socket.getCipher();
  const cipher = standardName || name;
  const key = (socket.getEphemeralKeyInfo() ?? {}) as Partial<EphemeralKeyInfo>;
  const isStaticRsa = cipher.startsWith("TLS_RSA_");
  const certificate = peerCertificate(socket);
  const rsaBits = certificate?.publicKey.asymmetricKeyDetails?.modulusLength;
  const weaknesses: [boolean, string][] = [
    [!/^TLSv1\.[2-9]/.test(protocol), `${protocol} is obsolete`],
    [!/GCM|CCM|CHACHA20/.test(cipher), `the cipher ${cipher} is weak`],
    [isStaticRsa, "the RSA key exchange has no forward secrecy"],
    [key.type === "DH" && (key.size ?? 0) < 2048, `the key exchange has only ${key.size} bits`],
    [rsaBits !== undefined && rsaBits < 2048, `the certificate's key has only ${rsaBits} bits`],
  ];
  return {
    protocol,
    cipher,
    keyExchange: isStaticRsa ? "RSA" : (key.name ?? (key.type && `${key.type} ${key.size}`)),
    resumed: socket.isSessionReused(),
    certificate,
    warnings: weaknesses.filter(([isWeak]) => isWeak).map(([, warning]) => warning),
  };
}

/** The peer's certificate. Node's `getPeerX509Certificate` answers only once on some versions, so it is not used. */
export function peerCertificate(socket: TLSSocket): X509Certificate | undefined {
  const raw: Buffer | undefined = socket.getPeerCertificate()?.raw;
  return raw && new X509Certificate(raw);
}
