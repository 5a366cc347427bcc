import type { AccessOptions } from "@urlop/core";

/** The options of {@link testProtocol}. Any setting may be given too. */
export interface TestProtocolOptions extends AccessOptions {
  /** A directory that the suite may write in. For a protocol that only reads, one that holds a file, or the file itself. */
  url: string;
  /** The suite's title. The default is made from the scheme. */
  name?: string;
  /** Runs before each case, such as to start a server. The URL and settings that it gives are used for that case. */
  setUp?(): Promise<AccessOptions & { url?: string }>;
  /** Whether the store can hold a name. The awkward names that it cannot are left out. */
  canHold?(name: string): boolean;
  /** Directories exist only by having files in them, as in an object store, so the rules about them are left out. */
  impliedDirectories?: boolean;
  /** The size of the large file, in bytes. The default is 48 MiB, which is more than sockets' buffers hold. */
  largeSize?: number;
  /** How long each case may take, in milliseconds. The default is 60,000. */
  caseTimeout?: number;
}
