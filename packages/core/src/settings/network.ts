import type { SettingKinds } from "./cascade.ts";

const TLS_VERSIONS = ["1.0", "1.1", "1.2", "1.3"];

/** The settings that `urlop/net` reads. Any plugin may dial, so `definePlugin` declares them for each. */
export const NETWORK_SETTINGS: SettingKinds = {
  "tcp.family": ["any", "4", "6"],
  "tcp.noDelay": "boolean",
  "tcp.keepAlive": "duration",
  "tcp.localAddress": "string",
  "tls.caFile": "string",
  "tls.ca": "any",
  "tls.pin": "any",
  "tls.verify": "any",
  "tls.approve": "any",
  "tls.cert": "any",
  "tls.key": "any",
  "tls.certFile": "string",
  "tls.keyFile": "string",
  "tls.passphrase": "string",
  "tls.ciphers": "string",
  "tls.minVersion": TLS_VERSIONS,
  "tls.maxVersion": TLS_VERSIONS,
};
