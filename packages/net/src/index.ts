// What the other packages may use. The entry `urlop/net` picks from this what is public.
export { asciiLayer, fromNetworkAscii, toNetworkAscii } from "./ascii.ts";
export { type DialOptions, dial, proxyFor } from "./dial.ts";
export { Inflow } from "./inflow.ts";
export { type ProxyAddress, parseProxy } from "./proxy/address.ts";
export { type ProxyOptions, proxyLayer } from "./proxy/layer.ts";
export { rateLimitLayer } from "./rate-limit.ts";
export { watchSendQueue } from "./send-queue.ts";
export { shutdown } from "./shutdown.ts";
export { bareHost, connectTcp, hostAndPort, type TcpEvent, type TcpOptions } from "./tcp.ts";
export type { CertificateData } from "./tls/certificates.ts";
export { type TlsOptions, TlsSession, tlsLayer, type UnverifiedCertificate } from "./tls/client.ts";
export type { TlsIdentity, TlsVersion } from "./tls/context.ts";
export { tlsFailure } from "./tls/handshake.ts";
export { describeTls, type TlsInfo } from "./tls/info.ts";
export { type SelfSignedCertificate, type SelfSignedOptions, selfSignedCertificate } from "./tls/self-signed.ts";
export { type TlsServerOptions, tlsServerLayer } from "./tls/server.ts";
export { tlsOptionsFrom } from "./tls/settings.ts";
export { write } from "./write.ts";
