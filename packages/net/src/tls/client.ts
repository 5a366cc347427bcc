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
import { certificateFault, checkCipher, checkVersion } from "./enforce.ts";
import { checkOpen, handshake } from "./handshake.ts";
import { peerCertificate } from "./info.ts";

/** The certificate that a host showed. */
interface PeerCertificate {
  host: string;
  certificate: X509Certificate;
  /** SHA-256, as hex with colons. */
  fingerprint: string;
}

/** A certificate that could not be verified, for the `verify` callback to decide on. */
export interface UnverifiedCertificate extends PeerCertificate {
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
  /**
   * Has the last word on a certificate that an authority, a pin or `verify` has accepted. It is asked for each
   * connection, a resumed one too, before any byte is sent over it. Only `true` lets the connection go on.
   */
  approve?(peer: PeerCertificate): boolean | Promise<boolean>;
  /** Share one between connections to the same host with the same options, and the later ones resume. */
  session?: TlsSession;
  signal?: AbortSignal;
}

/** Carries a verified TLS session from one connection to the next. */
export class TlsSession {
  /** @internal Set once a peer has been accepted. */
  trusted: { host: string; fingerprint: string; context: SecureContext } | undefined;
  /**
   * @internal The newest session ticket, since a TLS 1.3 ticket may be valid only once. A resumed handshake shows no
   * certificate, so the one that the ticket stands for is kept with it.
   */
  ticket: { data: Buffer; peer: PeerCertificate } | undefined;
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
    const offered = known && session.ticket;
    // `accept` verifies the certificate below, before the caller can send a byte, so that a pin or `verify` can decide.
    socket = connect({
      socket: stream,
      host,
      servername: isIP(host) ? undefined : host,
      secureContext: context,
      session: offered?.data,
      rejectUnauthorized: false,
    });
    let ticket: Buffer | undefined;
    let accepted: PeerCertificate | undefined;
    socket.on("session", (newest: Buffer) => {
      ticket = newest;
      if (accepted && session.trusted?.host === host) session.ticket = { data: newest, peer: accepted };
    });
    await unlessStopped(handshake(socket, "secureConnect"), signal);
    mendTlsFlow(socket, stream);
    checkVersion(socket, options);
    checkCipher(socket, options);

    const peer =
      offered && socket.isSessionReused()
        ? offered.peer
        : await unlessStopped(accept(socket, { ...options, host }, pins, known?.fingerprint), signal);
    if (options.approve !== undefined) await unlessStopped(askApproval(options, peer), signal);
    accepted = peer;
    session.trusted = { host, fingerprint: peer.fingerprint, context };
    session.ticket = ticket ? { data: ticket, peer } : known && session.ticket;
    return socket;
  } catch (error) {
    socket?.destroy();
    stream.destroy();
    throw toUrlError(error);
  }
}

/** A throw is a refusal too. Passed on as it is, it could be taken for a lost connection, and so be retried. */
async function askApproval(options: TlsOptions, peer: PeerCertificate): Promise<void> {
  const refused = `the certificate of ${peer.host}, whose SHA-256 fingerprint is ${peer.fingerprint}, was not approved`;
  let answer: unknown;
  try {
    answer = await (options.approve as Required<TlsOptions>["approve"])({ ...peer });
  } catch (cause) {
    throw new UrlError("Untrusted", `${refused}: ${toUrlError(cause).message}`, { cause });
  }
  if (answer !== true) throw new UrlError("Untrusted", refused);
}

/** Gives the peer's certificate if it is acceptable, and throws for any other. */
async function accept(
  socket: TLSSocket,
  { host, verify }: TlsOptions,
  pins?: string[],
  acceptedBefore?: string,
): Promise<PeerCertificate> {
  const certificate = peerCertificate(socket);
  if (!certificate) throw new UrlError("Untrusted", `${host} showed no certificate`);
  const fingerprint = certificate.fingerprint256;
  const peer = { host, certificate, fingerprint };
  if (pins) {
    if (pins.includes(fingerprint)) return peer;
    throw new UrlError(
      "Untrusted",
      `the certificate of ${host} is not the pinned one: its SHA-256 fingerprint is ${fingerprint}`,
    );
  }
  const code = certificateFault(socket, host);
  if (!code || fingerprint === acceptedBefore) return peer;
  const reason = REASONS[code] ?? code.toLowerCase().replaceAll("_", " ");
  if ((await verify?.({ ...peer, reason })) === true) return peer;
  throw new UrlError(
    "Untrusted",
    `the certificate of ${host} is not trusted: ${reason}. If its SHA-256 fingerprint is the right one, pin it with ` +
      `the setting tls.pin=${fingerprint}, or trust its authority with the setting tls.caFile`,
  );
}
