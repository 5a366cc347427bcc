import { readFileSync } from "node:fs";
import tls, { type SecureContext } from "node:tls";
import { types } from "node:util";
import { settingError, UrlError } from "@urlop/core";
import { type CertificateData, keyAsPem, readCertificates } from "./certificates.ts";

/** A version of TLS. */
export type TlsVersion = "1.0" | "1.1" | "1.2" | "1.3";

/** What either side of a TLS connection trusts and presents. */
export interface TlsIdentity {
  /** The authorities to trust, in place of the system's. */
  ca?: CertificateData | readonly CertificateData[];
  /** This side's certificate, followed by its chain. */
  cert?: CertificateData;
  /** Its private key, in PEM or DER. The default is to look in `cert`. */
  key?: CertificateData;
  passphrase?: string;
  /**
   * The ciphers to allow, in OpenSSL's notation, with colons between. TLS 1.3 keeps its usual suites unless the list names
   * some of its own, which start with `TLS_`.
   */
  ciphers?: string;
  /** The default is 1.2. */
  minVersion?: TlsVersion;
  maxVersion?: TlsVersion;
}

const SYSTEM_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];

function readIfThere(path: string | undefined): string | undefined {
  try {
    return path ? readFileSync(path, "latin1") : undefined;
  } catch {
    return undefined;
  }
}

/**
 * The system's certificate authorities. By default Node trusts only its bundled list, and misses any that an
 * administrator added.
 */
function systemAuthorities(): string[] {
  const { getCACertificates } = tls as { getCACertificates?: (type: "system") => string[] };
  const bundle = [process.env.SSL_CERT_FILE, ...SYSTEM_BUNDLES].reduce<string | undefined>(
    (found, path) => found || readIfThere(path),
    undefined,
  );
  const extra = readIfThere(process.env.NODE_EXTRA_CA_CERTS);
  const isLinux = process.platform === "linux";
  return [
    ...(bundle ? [bundle] : tls.rootCertificates),
    ...(isLinux ? [] : (getCACertificates?.("system") ?? [])),
    ...(extra ? [extra] : []),
  ];
}

const protocolName = (version?: TlsVersion): tls.SecureVersion | undefined =>
  version && (`TLSv${version.replace(".0", "")}` as tls.SecureVersion);

/** OpenSSL 3 refuses the signatures of TLS 1.0 and 1.1 at any security level above 0. */
function cipherList({ ciphers, minVersion }: TlsIdentity): string | undefined {
  const needsLevel = minVersion && minVersion < "1.2" && !/@SECLEVEL|^(TLS_\w+:?)+$/.test(ciphers ?? "");
  return needsLevel ? `${ciphers || tls.DEFAULT_CIPHERS}:@SECLEVEL=0` : ciphers || undefined;
}

/** Node's own errors quote a value of the wrong type, and these values are secret. */
function checkSecrets({ key, passphrase }: TlsIdentity): void {
  if (key && typeof key !== "string" && !types.isUint8Array(key))
    throw settingError("the private key must be text or bytes");
  if (passphrase && typeof passphrase !== "string") throw settingError("the passphrase must be text");
}

const contexts = new Map<string, SecureContext>();
const MAX_CONTEXTS = 16;

/** The context for an identity. Reading the system's authorities is slow, so contexts with no secret are kept. */
export function secureContextFor(identity: TlsIdentity, usesSystemTrust: boolean): SecureContext {
  const { cert, key = cert, passphrase, minVersion, maxVersion } = identity;
  checkSecrets(identity);
  const ciphers = cipherList(identity);
  const pemOf = (data: CertificateData, what: string): string => readCertificates(data, what).join("");
  const ca = identity.ca && [identity.ca].flat().map((each) => pemOf(each, "the list of authorities"));
  const { SSL_CERT_FILE, NODE_EXTRA_CA_CERTS } = process.env;
  const cacheKey = JSON.stringify([
    ca ?? [usesSystemTrust, SSL_CERT_FILE, NODE_EXTRA_CA_CERTS],
    minVersion,
    maxVersion,
    ciphers,
  ]);
  const cached = cert ? undefined : contexts.get(cacheKey);
  if (cached) return cached;

  const options: tls.SecureContextOptions = {
    ca: ca || (usesSystemTrust ? systemAuthorities() : []),
    cert: cert && pemOf(cert, "the certificate to present"),
    key: key && keyAsPem(key, passphrase),
    passphrase,
    // Without a session ID context, a server that asks for client certificates cannot resume sessions.
    sessionIdContext: "urlop",
    minVersion: protocolName(minVersion),
    maxVersion: protocolName(maxVersion),
    ciphers,
  };
  try {
    const context = tls.createSecureContext(options);
    if (contexts.size >= MAX_CONTEXTS) contexts.clear();
    if (!cert) contexts.set(cacheKey, context);
    return context;
  } catch (cause) {
    // The list is not quoted, in case it is a secret that was put in the wrong place.
    if (/no cipher match|invalid command|\.ciphers/.test(`${cause}`))
      throw settingError("the cipher list names no cipher that is known, or is not in OpenSSL's notation");
    const isLocked = /ENCRYPTED/.test(`${options.key}`) && !/mismatch/i.test(`${cause}`);
    const reason = isLocked
      ? "its passphrase is missing or wrong"
      : "it is not PEM or DER, or does not belong to the certificate";
    throw new UrlError(isLocked ? "LoginIncorrect" : "Parse", `cannot use the private key: ${reason}`, { cause });
  }
}
