import type { Duplex } from "node:stream";
import { type SecureContext, TLSSocket } from "node:tls";
import { toUrlError, UrlError } from "@urlop/core";
import { mendTlsFlow } from "../flow.ts";
import { unlessStopped } from "../stopping.ts";
import type { CertificateData } from "./certificates.ts";
import { secureContextFor, type TlsIdentity } from "./context.ts";
import { checkOpen, handshake } from "./handshake.ts";
import { peerCertificate } from "./info.ts";

/** The options of {@link tlsServerLayer}. With `ca`, a client must show a certificate that one of them signed. */
export interface TlsServerOptions extends TlsIdentity {
  cert: CertificateData;
  signal?: AbortSignal;
}

const contexts = new WeakMap<TlsServerOptions, SecureContext>();

/** Starts TLS as the server. Connections that are given the same options object can resume each other's sessions. */
export async function tlsServerLayer(stream: Duplex, options: TlsServerOptions): Promise<TLSSocket> {
  let socket: TLSSocket | undefined;
  try {
    checkOpen(stream);
    // Its handshake would never end.
    if (process.versions.bun) throw new UrlError("Unsupported", "Bun cannot start TLS as the server on an open stream");
    const secureContext = contexts.get(options) ?? secureContextFor(options, false);
    contexts.set(options, secureContext);
    const requestCert = options.ca !== undefined;
    socket = new TLSSocket(stream, { isServer: true, secureContext, requestCert, rejectUnauthorized: requestCert });
    await unlessStopped(handshake(socket, "secure"), options.signal);
    mendTlsFlow(socket, stream);
    // Outside a tls.Server, Node leaves `authorized` unset, and the verdict has to be fetched from the handle.
    const { ssl } = socket as unknown as { ssl: { verifyError(): Error | null } };
    const problem = requestCert && ssl.verifyError();
    if (problem) {
      const fingerprint = peerCertificate(socket)?.fingerprint256;
      throw new UrlError(
        "Untrusted",
        `the client's certificate is not trusted: ${problem.message ?? problem} (SHA-256 ${fingerprint})`,
      );
    }
    return socket;
  } catch (error) {
    socket?.destroy();
    stream.destroy();
    throw toUrlError(error);
  }
}
