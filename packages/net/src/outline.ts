import type { SettingKinds } from "@urlop/core";

const TLS_VERSIONS = ["1.0", "1.1", "1.2", "1.3"];

/** The settings of the socket layers, for the protocols that use them to declare. It imports no code. */
export const netSettings: SettingKinds = {
  "tcp.family": ["any", "4", "6"],
  "tcp.noDelay": "boolean",
  "tcp.keepAlive": "duration",
  "tcp.localAddress": "string",
  "tls.caFile": "string",
  "tls.ca": "any",
  "tls.pin": "any",
  "tls.verify": "any",
  "tls.certFile": "string",
  "tls.keyFile": "string",
  "tls.passphrase": "string",
  "tls.minVersion": TLS_VERSIONS,
  "tls.maxVersion": TLS_VERSIONS,
};
