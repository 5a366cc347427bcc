// The entry `urlop/net`.
export { RateLimiter, type Rates } from "@urlop/core";
export { allowedHost } from "./allowed-addresses.ts";
export { asciiLayer } from "./ascii.ts";
export { type DialOptions, dial } from "./dial.ts";
export { httpRequest } from "./http/request.ts";
export type { HttpBody, HttpRequestOptions, HttpResponse } from "./http/types.ts";
export { type ProxyOptions, proxyLayer } from "./proxy/layer.ts";
export { rateLimitLayer } from "./rate-limit.ts";
export { shutdown } from "./shutdown.ts";
export { connectTcp, type TcpEvent, type TcpOptions } from "./tcp.ts";
export type { CertificateData } from "./tls/certificates.ts";
export { type TlsOptions, TlsSession, tlsLayer, type UnverifiedCertificate } from "./tls/client.ts";
export type { TlsIdentity } from "./tls/context.ts";
export { describeTls, type TlsInfo } from "./tls/info.ts";
export { type SelfSignedCertificate, type SelfSignedOptions, selfSignedCertificate } from "./tls/self-signed.ts";
export { type TlsServerOptions, tlsServerLayer } from "./tls/server.ts";
export { tlsOptionsFrom } from "./tls/settings.ts";
