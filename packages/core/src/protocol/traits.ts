/** What a protocol promises about itself. Each trait belongs to a capability, which its comment names. */
export interface ProtocolTraits {
  /** Connection. How many requests one instance takes at once. The default is 1. */
  concurrency?: number;
  /** Connection. The data is on this machine. Its links may lead anywhere, and a host's rate limit does not apply. */
  local?: boolean;
  /** Connection. No request ever waits or fails temporarily, as in memory, so there are no time-outs and no retries. */
  immediate?: boolean;

  /** Inspection. A listing gives only names and types, so the framework follows it with a stat of each file. */
  bareListings?: boolean;
  /** Inspection. Sizes need not match the bytes that are moved, as in FTP's ASCII mode, so a transfer does not check them. */
  inexactSizes?: boolean;

  /** Tree. A put needs no directory above it, so a transfer makes only the empty ones. */
  impliedDirectories?: boolean;
  /**
   * Tree. The server removes or replaces a directory with all that is in it, as WebDAV does, so the protocol can only
   * go by a listing to throw `NotEmpty`. The framework then checks that listings hide nothing before it removes one.
   */
  removesTrees?: boolean;

  /** Attributes. How far a stored time may be from the one that was set, in milliseconds, where that is over a second. */
  timePrecision?: number;

  /** Ranges. `operationGet` obeys `offset` and `length`. Without it, the framework skips and cuts the bytes. */
  rangedReads?: boolean;
  /** Ranges. `operationPut` obeys `offset`, so that an interrupted transfer can resume. */
  resumableWrites?: boolean;
  /** Ranges. How many bytes of a partial of this size are sure to be right, if writes can land out of order. The default is all. */
  soundBytes?(size: number): number;
  /** Ranges. A put with `isPart` leaves the file's other bytes as they are, or throws `Unsupported` before it writes. */
  scatteredWrites?: boolean;

  /** Uploads. A file appears whole or not at all, and only after its `data` has ended without error. It needs no partial. */
  atomicPuts?: boolean;
  /** Uploads. `operationPut` has finished with each chunk when it reads the next, so the source may reuse the memory. */
  borrowsChunks?: boolean;
  /** Uploads. `operationPut` gathers bytes before it sends them, so it applies the rate limit itself, with `pace`. */
  buffersPuts?: boolean;
  /**
   * Uploads. The fields of a put that `operationPut` obeys. It gets the first four only if they are listed. Listing
   * `exclusive` says that the put creates a file atomically, which otherwise an exclusive rename is relied on for.
   */
  putOptions?: readonly ("append" | "contentType" | "metadata" | "ifVersion" | "exclusive")[];

  /** Direct copy. Two ends that give the same name here try `operationOffer` and `operationAccept` before they stream. */
  directCopy?: string;
}
