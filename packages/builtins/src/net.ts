export type { Rates } from "@urlop/core";
export { RateLimiter } from "@urlop/core";
export type {
  CertificateData,
  DialOptions,
  ProxyOptions,
  SelfSignedCertificate,
  SelfSignedOptions,
  TcpEvent,
  TcpOptions,
  TlsIdentity,
  TlsInfo,
  TlsOptions,
  TlsServerOptions,
  UnverifiedCertificate,
} from "@urlop/net";
export {
  asciiLayer,
  connectTcp,
  describeTls,
  dial,
  proxyLayer,
  rateLimitLayer,
  selfSignedCertificate,
  shutdown,
  TlsSession,
  tlsLayer,
  tlsOptionsFrom,
  tlsServerLayer,
} from "@urlop/net";
