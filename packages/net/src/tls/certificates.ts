import { createPrivateKey, X509Certificate } from "node:crypto";
import { decodeText, settingError } from "@urlop/core";

/** PEM text, or the bytes of a PEM or DER file. */
export type CertificateData = string | Uint8Array;

/** PEM as OpenSSL wants it, whatever encoding, line ends and stray blanks an editor left. */
export function cleanPem(data: CertificateData): string {
  const text = decodeText(typeof data === "string" ? Buffer.from(data) : data);
  // An old-style encrypted key needs the empty line after its headers, and no other may stay.
  return `${text
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean)
    .join("\n")
    .replace(/^DEK-Info:.*$/m, "$&\n")}\n`;
}

/** Parses every certificate in the data. `what` names the data in the error if it holds none. */
export function readCertificates(data: CertificateData, what: string): X509Certificate[] {
  try {
    const blocks = cleanPem(data).match(
      /-----BEGIN (?:TRUSTED )?CERTIFICATE-----[^-]+-----END (?:TRUSTED )?CERTIFICATE-----/g,
    );
    return (blocks ?? [data]).map((each) => new X509Certificate(each));
  } catch {
    throw settingError(`${what} holds no valid certificate in PEM or DER`);
  }
}

/** A private key as PEM. A key in DER is converted, and anything else is left for OpenSSL to refuse. */
export function keyAsPem(data: CertificateData, passphrase: string | undefined): string {
  const pem = cleanPem(data);
  for (const type of pem.includes("-----BEGIN") ? [] : (["pkcs8", "pkcs1", "sec1"] as const)) {
    try {
      const key = createPrivateKey({ key: Buffer.from(data), format: "der", type, passphrase });
      return key.export({ type: "pkcs8", format: "pem" }).toString();
    } catch {
      // DER does not say which of the types it holds.
    }
  }
  return pem;
}

/** A SHA-256 fingerprint in Node's format, from hex with or without colons and a `sha256:` prefix. */
export function readFingerprint(text: string): string | undefined {
  const hex = text
    .trim()
    .replace(/^sha-?256(?: fingerprint)?[:=/]*/i, "")
    .replaceAll(":", "");
  return /^[0-9a-f]{64}$/i.test(hex) ? hex.toUpperCase().replace(/..(?!$)/g, "$&:") : undefined;
}

/** The fingerprints that a pin stands for. */
export function pinnedFingerprints(pin: CertificateData | readonly CertificateData[]): string[] {
  return [pin].flat().flatMap((each) => {
    const fingerprint = typeof each === "string" ? readFingerprint(each) : undefined;
    return (
      fingerprint ??
      readCertificates(each, "the pin, which is not a SHA-256 fingerprint,").map(({ fingerprint256 }) => fingerprint256)
    );
  });
}
