import type { Volume } from "memfs";

/** A way of logging in to an SSH server. */
export type SftpLoginMethod = "password" | "publickey" | "keyboard-interactive";

/** The quirks of real servers that the stub can imitate. All are off by default. */
export interface SftpFaults {
  /** The most bytes in one DATA. */
  shortReads?: number;
  /** DATA holds more than was asked, padded with zeros where the file runs out. */
  longReads?: boolean;
  /** A READ that runs past the end of the file gets FAILURE. */
  readPastEndFails?: boolean;
  /** posix-rename is neither offered nor accepted, which leaves only the RENAME that refuses an existing target. */
  noRenameOver?: boolean;
  /** SETSTAT and FSETSTAT get status 8. */
  noSetstat?: boolean;
  /** Attributes have no size, uid, gid or file-type bits. The first letter of a longname still tells the type. */
  bareAttributes?: boolean;
  /** READDIR answers with the whole directory in one packet. */
  wholeDirectory?: boolean;
  /** A file vanishes once it is opened for reading. FSTAT says no such file, and reads still work. */
  readOnce?: boolean;
  /** Requests that are in flight together are answered in reverse order. */
  reorder?: boolean;
  /** The connection drops if a READ or WRITE arrives before the previous one is answered. */
  oneAtATime?: boolean;
  /** Text written on the channel ahead of VERSION, as by a login script. */
  shellText?: string;
  /** Counts down as file bytes are read or written. At zero the connection drops and the fault clears itself. */
  dropAfterBytes?: number;
  /** Milliseconds before each reply. Requests still overlap. */
  delay?: number;
}

/** A stub's files, account and host keys. */
export interface SftpStubOptions {
  /** Contents by path from the root. `null` is a directory, and parents are made. */
  files?: Record<string, string | Uint8Array | null>;
  /** The only user. The default is "test". */
  user?: string;
  /** The default is random. */
  password?: string;
  /** OpenSSH public key lines that may log in. */
  authorizedKeys?: string[];
  /** The login methods on offer. The default is all of them. */
  methods?: SftpLoginMethod[];
  /** Where relative paths start, made if it is missing. The default is "/". */
  home?: string;
  /** Private host keys. The default is one fresh ed25519 key. */
  hostKeys?: string[];
  /** The faults to start with. They are copied: change `stub.faults` afterwards. */
  faults?: SftpFaults;
}

/** A running SFTP server. */
export interface SftpStub extends AsyncDisposable {
  /** `sftp://user:password@127.0.0.1:PORT/`, escaped. */
  readonly url: string;
  readonly host: string;
  readonly port: number;
  readonly user: string;
  readonly password: string;
  /** The first host key, as "ssh-ed25519 AAAA...". */
  readonly hostKey: string;
  /** The first host key's fingerprint, as "SHA256:...". */
  readonly fingerprint: string;
  /** The known_hosts line for the first host key. */
  readonly knownHosts: string;
  /** The server's disk, to seed and to inspect. */
  readonly volume: Volume;
  /** Read at each request, so it can be changed while the server runs. */
  faults: SftpFaults;
  /** The latest requests, oldest first, each as "OPEN /a". At most 10,000 are kept. */
  readonly requests: string[];
  /** Destroys every connection with no SSH disconnect message, and goes on listening. */
  dropConnections(): void;
  /** Cuts every connection and stops listening. It can be called again. */
  close(): Promise<void>;
}
