import { KeyObject, webcrypto, X509Certificate } from "node:crypto";
import { isIP } from "node:net";

const DAY_MS = 86_400_000;

/** The options of {@link selfSignedCertificate}. */
export interface SelfSignedOptions {
  /** The names and addresses that it is for. The default is `localhost`, `127.0.0.1` and `::1`. */
  hosts?: readonly string[];
  /** How long it is valid. The default is 365. */
  days?: number;
}

/** A certificate and its key, both in PEM, and its SHA-256 fingerprint. */
export interface SelfSignedCertificate {
  cert: string;
  key: string;
  fingerprint: string;
}

/** Makes a P-256 certificate that serves for a server or a client, and as its own authority. */
export async function selfSignedCertificate(options: SelfSignedOptions = {}): Promise<SelfSignedCertificate> {
  // On Bun, pending WebCrypto work does not keep the process alive.
  const keepAlive = setInterval(() => {}, DAY_MS);
  return generate(options).finally(() => clearInterval(keepAlive));
}

async function generate(options: SelfSignedOptions): Promise<SelfSignedCertificate> {
  const { hosts = ["localhost", "127.0.0.1", "::1"], days = 365 } = options;
  const x509 = await import("@peculiar/x509");
  const algorithm = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };
  const keys = await webcrypto.subtle.generateKey(algorithm, true, ["sign", "verify"]);
  const notAfter = Date.now() + days * DAY_MS;
  const made = await x509.X509CertificateGenerator.createSelfSigned({
    name: [{ CN: [hosts[0] ?? "urlop"] }],
    // A day's margin, for a peer whose clock is behind.
    notBefore: new Date(Math.min(Date.now(), notAfter) - DAY_MS),
    notAfter: new Date(notAfter),
    signingAlgorithm: algorithm,
    keys,
    extensions: [
      new x509.SubjectAlternativeNameExtension(hosts.map((value) => ({ type: isIP(value) ? "ip" : "dns", value }))),
    ],
  });
  const cert = `${made.toString("pem")}\n`;
  const key = KeyObject.from(keys.privateKey).export({ type: "pkcs8", format: "pem" }).toString();
  return { cert, key, fingerprint: new X509Certificate(cert).fingerprint256 };
}
