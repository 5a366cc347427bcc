import type { X509Certificate } from "node:crypto";
import type { UrlInfo } from "../info.ts";
import type { Credentials } from "../protocol/context.ts";

/**
 * An editor offers `Usual`. Any other value compiles too, since settings often come from text or from untyped JSON.
 * Every value is checked when it is used.
 */
type Setting<Usual> = Usual | NonNullable<unknown> | null | undefined;

type TlsVersion = "1.0" | "1.1" | "1.2" | "1.3";

/** The settings of the built-in plugins, for editors. The plugins declare them, and a test holds this list to theirs. */
export interface BuiltInSettings {
  /** Call the local disk on the main thread while it answers at once. The default is `false`. */
  "file.blocking"?: Setting<boolean>;
  /** Use only IPv4 or only IPv6. */
  "tcp.family"?: Setting<"any" | "4" | "6">;
  /** Send small writes at once. The default is `true`. */
  "tcp.noDelay"?: Setting<boolean>;
  /** The silence before keep-alive probes start; 0 is never. The default is `"30s"`. */
  "tcp.keepAlive"?: Setting<number | string>;
  /** The address to connect from. */
  "tcp.localAddress"?: Setting<string>;
  /** A file of the authorities to trust, in place of the system's. */
  "tls.caFile"?: Setting<string>;
  /** The same as PEM or DER data. */
  "tls.ca"?: Setting<string | Uint8Array>;
  /** Accept only this certificate: a file, data, or SHA-256 fingerprints with commas between. */
  "tls.pin"?: Setting<string | Uint8Array>;
  /** A function that decides on a certificate that could not be verified, as `verify` in `tlsLayer` does. */
  "tls.verify"?: unknown;
  /** A function that can refuse a certificate that is otherwise accepted, as `approve` in `tlsLayer` does. */
  "tls.approve"?: Setting<
    (peer: { host: string; certificate: X509Certificate; fingerprint: string }) => boolean | Promise<boolean>
  >;
  /** A client certificate and its chain, as PEM or DER data. */
  "tls.cert"?: Setting<string | Uint8Array>;
  /** The client certificate's key, as PEM or DER data. */
  "tls.key"?: Setting<string | Uint8Array>;
  /** A client certificate's file. */
  "tls.certFile"?: Setting<string>;
  /** The file of the client certificate's key. */
  "tls.keyFile"?: Setting<string>;
  /** That key's passphrase. */
  "tls.passphrase"?: Setting<string>;
  /** The ciphers to offer, in OpenSSL's notation, such as `"ECDHE+AESGCM:TLS_AES_256_GCM_SHA384"`. */
  "tls.ciphers"?: Setting<string>;
  /** The default is `"1.2"`. */
  "tls.minVersion"?: Setting<TlsVersion>;
  /** The default is `"1.3"`. */
  "tls.maxVersion"?: Setting<TlsVersion>;
  /** Who makes the data connections: this side (the default), or the server. */
  "ftp.mode"?: Setting<"passive" | "active">;
  /** `ascii` converts line ends. Sizes are then not checked, and nothing is resumed. */
  "ftp.type"?: Setting<"binary" | "ascii">;
  /** The charset of names, such as `"windows-1251"`. The default is UTF-8. */
  "ftp.encoding"?: Setting<string>;
  /** Sent with ACCT. */
  "ftp.account"?: Setting<string>;
  /** Try EPSV before PASV. The default is `true`. */
  "ftp.epsv"?: Setting<boolean>;
  /** Dial the address that PASV names. By default only its port is taken. */
  "ftp.trustPasvAddress"?: Setting<boolean>;
  /** The ports to listen on in active mode, such as `"50000-50100"`. */
  "ftp.activePorts"?: Setting<string>;
  /** The address to announce in active mode. */
  "ftp.activeAddress"?: Setting<string>;
  /** Under TLS, leave data connections unencrypted. */
  "ftp.clearData"?: Setting<boolean>;
  /** Have two servers send files to each other. */
  "ftp.fxp"?: Setting<boolean>;
  /** Which of those two listens. */
  "ftp.fxpPassive"?: Setting<"either" | "source" | "target">;
  /** List by MLSD where it is offered. The default is `true`. */
  "ftp.mlsd"?: Setting<boolean>;
  /** Reads a line of LIST ahead of the built-in parsers. Give `null` for a heading, or `undefined` to leave it to them. */
  "ftp.listParser"?: Setting<(line: string, index: number, lines: readonly string[]) => UrlInfo | null | undefined>;
  /** Drop the blanks around names in LIST. */
  "ftp.trimNames"?: Setting<boolean>;
  /** The zone of the times in LIST, such as `"+02:00"`. */
  "ftp.utcOffset"?: Setting<string>;
  /** Set times by a two-argument MDTM where there is no MFMT. */
  "ftp.setTimeByMdtm"?: Setting<boolean>;
  /** Send independent commands without waiting for each reply. */
  "ftp.pipelining"?: Setting<boolean>;
  /** Let any code end a reply of several lines. */
  "ftp.lenientReplies"?: Setting<boolean>;
  /** Send NOOP this often during a transfer. The default is 0: never. */
  "ftp.noopInterval"?: Setting<number | string>;
  /** A private key's file. */
  "sftp.identityFile"?: Setting<string>;
  /** A private key itself. */
  "sftp.privateKey"?: Setting<string | Uint8Array>;
  /** The key's passphrase. */
  "sftp.passphrase"?: Setting<string>;
  /** Use this user's agent and default keys. The default is `true`. */
  "sftp.localKeys"?: Setting<boolean>;
  /** The agent's socket. Empty means none. */
  "sftp.agent"?: Setting<string>;
  /** Accept only this host key: a `SHA256:` fingerprint or a public key. */
  "sftp.hostKey"?: Setting<string>;
  /** In place of `~/.ssh/known_hosts`. */
  "sftp.knownHostsFile"?: Setting<string>;
  /** In place of `~/.ssh/config`. Empty means none. */
  "sftp.configFile"?: Setting<string>;
  /** `builtin` starts no program. `auto` takes the system's `ssh` where that is needed, and `system` always does. */
  "sftp.transport"?: Setting<"builtin" | "auto" | "system">;
  /** Allow SHA-1 key exchanges and signatures, and CBC ciphers. */
  "sftp.legacy"?: Setting<boolean>;
  /** Keep one request in flight, for a server that breaks with more. */
  "sftp.oneAtATime"?: Setting<boolean>;
  /** `basic` sends the password at once, `any` waits to be asked, and `digest` never sends it. */
  "http.auth"?: Setting<"basic" | "digest" | "any">;
  /** Sent as `Authorization: Bearer`. */
  "http.bearerToken"?: Setting<string>;
  /** More headers: an object, or `Name: value` lines. */
  "http.headers"?: Setting<string | string[] | Record<string, string>>;
  /** The most bytes in an index page or a WebDAV listing. The default is `"64M"`. */
  "http.listingLimit"?: Setting<number | string>;
  /** Gives the login for another origin that a redirect leads to. Give one only for an origin that you know. */
  "http.redirectLogin"?: Setting<(origin: URL) => Credentials | undefined | Promise<Credentials | undefined>>;
  /** A service other than AWS, such as `"https://minio.example.org:9000"`. */
  "s3.endpoint"?: Setting<string>;
  /** The bucket's region. */
  "s3.region"?: Setting<string>;
  /** A profile in `~/.aws`. */
  "s3.profile"?: Setting<string>;
  /** Put the bucket in the path, and not in the host's name. */
  "s3.pathStyle"?: Setting<boolean>;
  /** Sign nothing, for a public bucket. */
  "s3.anonymous"?: Setting<boolean>;
  /** The size of each part of a large upload, from `"5M"` to `"2047M"`. The default is `"8M"`. */
  "s3.partSize"?: Setting<number | string>;
}
