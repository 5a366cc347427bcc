import type { UrlInfo } from "../info.ts";
import type {
  AcceptRequest,
  AttributesRequest,
  Checksum,
  GetRequest,
  ListRequest,
  OfferRequest,
  ProtocolRequest,
  PutReceipt,
  PutRequest,
  RemoveRequest,
  RenameRequest,
  SignedUrlRequest,
  StatRequest,
} from "./requests.ts";
import type { ProtocolTraits } from "./traits.ts";

/**
 * One connection to one host. The core is three methods: list, get and put. Each other method belongs to a capability,
 * which its comment names, and which a protocol can have without the others. Every method is optional.
 */
export interface NetworkProtocol {
  readonly traits?: ProtocolTraits;

  /** Core. Yields a directory's entries. To mark a listing incomplete, yield what is known and then throw. */
  operationListChildren?(request: ListRequest): AsyncIterable<UrlInfo>;
  /** Core. Yields a file's bytes. A yielded chunk belongs to the receiver, unless the request has `reuseChunks`. */
  operationGet?(request: GetRequest): AsyncIterable<Uint8Array>;
  /** Core. Creates or replaces a file. */
  operationPut?(request: PutRequest): Promise<PutReceipt> | Promise<void>;

  /** Connection. Called once, before the first request. */
  connect?(request: Omit<ProtocolRequest, "path">): Promise<void> | void;
  /** Connection. Called once. It may come while a stopped request is still running, or after a failed `connect`. */
  close?(): Promise<void> | void;
  /** Connection. The instance is in use again, and may keep the process alive. */
  ref?(): void;
  /** Connection. The instance is idle, and must not keep the process alive. */
  unref?(): void;

  /** Inspection. Describes one entry. It throws `NotFound` only if the entry is not there. */
  operationStat?(request: StatRequest): Promise<UrlInfo>;
  /** Inspection. The exact times of files in the directory at `path`, for a protocol whose listings give coarse ones. */
  operationTimes?(request: ProtocolRequest & { names: readonly string[] }): Promise<(Date | undefined)[]>;
  /** Inspection. A hash that the server makes, by `algorithm` if one is given. Throw `Unsupported` where it has none. */
  operationChecksum?(request: ProtocolRequest & { algorithm?: string }): Promise<Checksum>;

  /** Tree. Makes one directory, whose parent exists. */
  operationMkDir?(request: ProtocolRequest & { permissions?: number }): Promise<void>;
  /** Tree. Removes a file, a link or an empty directory. It throws `NotEmpty` for any other directory. */
  operationRemove?(request: RemoveRequest): Promise<void>;
  /** Tree. Renames an entry. It may replace a file, and never a directory that has entries. */
  operationRename?(request: RenameRequest): Promise<void>;

  /** Attributes. Sets the time, the mode or the size. Throw `Unsupported` for one that the store cannot keep. */
  operationSetAttributes?(request: AttributesRequest): Promise<void>;

  /** Links. Makes a symbolic link at `path` that points to `target`. */
  operationSymlink?(request: ProtocolRequest & { target: string }): Promise<void>;
  /** Links. The path of what exists at `path`, with every link resolved. It lets a walk notice a loop. */
  operationRealPath?(request: ProtocolRequest): Promise<string>;

  /** Signed URLs. A URL by which anyone can reach the file at `path` for a time, with no login. The file need not exist. */
  operationSignedUrl?(request: SignedUrlRequest): Promise<string>;

  /** Direct copy. The source's half: calls `use` with what the target needs, and awaits it. */
  operationOffer?(request: OfferRequest): Promise<unknown>;
  /** Direct copy. The target's half: stores the offered file at `path`. After `Unsupported`, the transfer streams it. */
  operationAccept?(request: AcceptRequest): Promise<PutReceipt> | Promise<void>;
}
