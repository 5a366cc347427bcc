import type { X509Certificate } from "node:crypto";
import { isIP } from "node:net";
import type { Duplex } from "node:stream";
import { connect, type SecureContext, type TLSSocket } from "node:tls";
import { toUrlError, UrlError } from "@urlop/core";
import { mendTlsFlow } from "../flow.ts";
import { unlessStopped } from "../stopping.ts";
import { bareHost } from "../tcp.ts";
import { type CertificateData, pinnedFingerprints } from "./certificates.ts";
import { secureContextFor, type TlsIdentity } from "./context.ts";
import { certificateFault, checkVersion } from "./enforce.ts";
import { checkOpen, handshake } from "./handshake.ts";
import { peerCertificate } from "./info.ts";

/** A certificate that could not be verified, for the `verify` callback to decide on. */
export interface UnverifiedCertificate {
  host: string;
  certificate: X509Certificate;
  /** SHA-256, as hex with colons. */
  fingerprint: string;
  /** Why it could not be verified. */
  reason: string;
}

/** The options of {@link tlsLayer}. */
export interface TlsOptions extends TlsIdentity {
  /** The name or address that the certificate must be for: the real host's, also through a proxy. */
  host: string;
  /** Accept only these certificates, whoever signed them: PEM, DER, or a SHA-256 fingerprint. */
  pin?: CertificateData | readonly CertificateData[];
  /** Decides on a certificate that could not be verified. Only `true` accepts it. It cannot overrule a pin. */
  verify?(unverified: UnverifiedCertificate): boolean | Promise<boolean>;
  /** Share one between connections to the same host with the same options, and the later ones resume. */
  session?: TlsSession;
  signal?: AbortSignal;
}

/** Carries a verified TLS session from one connection to the next. */
export class TlsSession {
  /** @internal Set once a peer has been accepted. */
  trusted: { host: string; fingerprint: string; context: SecureContext } | undefined;
  /** @internal The newest session ticket, since a TLS 1.3 ticket may be valid only once. */
  ticket: Buffer | undefined;
}

const REASONS: Record<string, string> = {
  DEPTH_ZERO_SELF_SIGNED_CERT: "it is self-signed",
  SELF_SIGNED_CERT_IN_CHAIN: "its authority is unknown",
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: "its authority is unknown",
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: "its authority is unknown",
  CERT_HAS_EXPIRED: "it has expired",
  CERT_NOT_YET_VALID: "it is not valid yet",
  ERR_TLS_CERT_ALTNAME_INVALID: "it is for another name",
};

/** Starts TLS as the client, and resolves once the peer is verified. A failure destroys the stream. */
export async function tlsLayer(stream: Duplex, options: TlsOptions): Promise<TLSSocket> {
  const { session = new TlsSession(), signal } = options;
  const host = bareHost(options.host);
  let socket: TLSSocket | undefined;
  try {
    checkOpen(stream);
    const pins = options.pin === undefined ? undefined : pinnedFingerprints(options.pin);
    const known = session.trusted?.host === host ? session.trusted : undefined;
    const context = known?.context ?? secureContextFor(options, !pins);
    // `accept` verifies the certificate below, before the caller can send a byte, so that a pin or `verify` can decide.
    socket = connect({
      socket: stream,
      host,
      servername: isIP(host) ? undefined : host,
      secureContext: context,
      session: known && session.ticket,
      rejectUnauthorized: false,
    });
    let ticket: Buffer | undefined;
    let isAccepted = false;
    socket.on("session", (newest: Buffer) => {
      ticket = newest;
      if (isAccepted && session.trusted?.host === host) session.ticket = newest;
    });
    await unlessStopped(handshake(socket, "secureConnect"), signal);
    mendTlsFlow(socket, stream);
    checkVersion(socket, options);

    if (!(known && socket.isSessionReused())) {
      const fingerprint = await unlessStopped(accept(socket, { ...options, host }, pins, known?.fingerprint), signal);
      session.trusted = { host, fingerprint, context };
    }
    isAccepted = true;
    session.ticket = ticket ?? (known && session.ticket);
    return socket;
  } catch (error) {
    socket?.destroy();
    stream.destroy();
    throw toUrlError(error);
  }
}

/** Gives the fingerprint of a certificate that is acceptable, and throws for any other. */
async function accept(
  socket: TLSSocket,
  { host, verify }: TlsOptions,
  pins?: string[],
  acceptedBefore?: string,
): Promise<string> {
  const certificate = peerCertificate(socket);
  if (!certificate) throw new UrlError("Untrusted", `${host} showed no certificate`);
  const fingerprint = certificate.fingerprint256;
  if (pins) {
    if (pins.includes(fingerprint)) return fingerprint;
    throw new UrlError(
      "Untrusted",
      `the certificate of ${host} is not the pinned one: its SHA-256 fingerprint is ${fingerprint}`,
    );
  }
  const code = certificateFault(socket, host);
  if (!code || fingerprint === acceptedBefore) return fingerprint;
  const reason = REASONS[code] ?? code.toLowerCase().replaceAll("_", " ");
  if ((await verify?.({ host, certificate, fingerprint, reason })) === true) return fingerprint;
  throw new UrlError(
    "Untrusted",
    `the certificate of ${host} is not trusted: ${reason}. If its SHA-256 fingerprint is the right one, pin it with ` +
      `the setting tls.pin=${fingerprint}, or trust its authority with the setting tls.caFile`,
  );
}
