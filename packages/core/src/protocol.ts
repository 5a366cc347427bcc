import type { Attributes, UrlInfo } from "./info.ts";
import type { ResolvedSettings } from "./settings/settings.ts";

/** A web URL as the user gave it. All the requests that are made through that URL get the same object. */
export interface Link {
  /** Its path, in the form of a request's. */
  readonly path: string;
  /** The same with its escapes and slashes as they were typed, which a signature may rest on. */
  readonly rawPath: string;
  /** With its `?`, or empty. It may be a secret, so keep it out of logs and errors. */
  readonly query: string;
}

/** What every request to a protocol holds. */
export interface ProtocolRequest {
  /** Decoded and absolute, with no `.`, `..` or trailing slash. */
  path: string;
  /** Aborts when the request is stopped or times out. */
  signal: AbortSignal;
  /** Holds off the time-out, for long work that yields and pulls nothing. */
  heartbeat?: () => void;
  /** Only for a scheme that was registered with `webUrls`. */
  link?: Link;
}

/** A request for a directory's entries. */
export interface ListRequest extends ProtocolRequest {
  /** The caller will ignore other names, so the protocol may skip the work of describing them. */
  wants?(name: string): boolean;
  /** Call it if the entries may not be all that is there. They are still copied, but nothing is deleted on their word. */
  announceDoubt?(reason: string): void;
}

/** A request to describe a file, directory or link. */
export interface StatRequest extends ProtocolRequest {
  followLinks?: boolean;
  /** The URL ended in a slash. It matters where one name can be both a file and a directory. */
  expectsDirectory?: boolean;
}

/** A request to rename `path`, replacing a file that is at `to`. */
export interface RenameRequest extends ProtocolRequest {
  to: string;
  /** What `path` is, where the caller knows. */
  type?: UrlInfo["type"];
  /** The caller has seen a file at `to`. The new one takes its owner, where the protocol can. */
  replacesFile?: boolean;
  /** As in a put. */
  durable?: boolean;
}

/** A request to set attributes. */
export interface AttributesRequest extends ProtocolRequest, Attributes {
  /** Change nothing, but throw `Unsupported` if these attributes could not be set. */
  checkOnly?: boolean;
}

/** A hash of a file's bytes. */
export interface Checksum {
  /** As `node:crypto` names it, such as `sha256` or `md5`. */
  algorithm: string;
  /** In hex. */
  digest: string;
}

/** A request for a file's bytes. The range is set only for a protocol with the `rangedReads` trait. */
export interface GetRequest extends ProtocolRequest {
  offset?: number;
  length?: number;
  /** The file as a transfer saw it before. Throw `Integrity` if it is another by now, so that two are never spliced. */
  expected?: Pick<UrlInfo, "size" | "modified" | "version">;
  /** Call it with the whole file's size where that is known, so that progress has a total. */
  announceSize?: (size: number) => void;
  /** Call it with the time that the file has after its last byte was read, where that is cheap. It saves a stat. */
  announceModified?: (modified: Date) => void;
  /** The caller has done with each chunk when it asks for the next, so the protocol may fill the same memory again. */
  reuseChunks?: boolean;
  /** One of several ranges of a file that are read at once. Throw `Unsupported` where that is not safe, or not cheap. */
  isPart?: boolean;
}

/** A request to create or replace a file. */
export interface PutRequest extends ProtocolRequest {
  /** Read it once, to its end. */
  data: AsyncIterable<Uint8Array>;
  /** The size of the whole file, where it is known. */
  size?: number;
  /** For a protocol with the `resumableWrites` trait: write `data` from here on. Even at 0 there is no need to empty the file. */
  offset?: number;
  /** The mode to create a new file with, where the protocol can. */
  permissions?: number;
  /** The source is about to be removed: flush the bytes to stable storage, where the protocol can. */
  durable?: boolean;
  /** The time to give the file, if that can be done along with the put. Otherwise `operationSetAttributes` follows. */
  modified?: Date;
  /** For a protocol with the `buffersPuts` trait: holds bytes to the rate limit. Pass them through it as they are sent. */
  pace?(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array>;
  /** One of several ranges of a file that are written at once. See the `scatteredWrites` trait. */
  isPart?: boolean;
}

/** A request to remove a file, a link or an empty directory. */
export interface RemoveRequest extends ProtocolRequest {
  /** Which of those it is, where the caller knows. */
  type?: UrlInfo["type"];
}

/** A request to offer a file to another end. */
export interface OfferRequest extends ProtocolRequest {
  use(offer: unknown): Promise<unknown>;
}

/** A request to store the file that another end has offered. */
export interface AcceptRequest
  extends ProtocolRequest,
    Pick<PutRequest, "permissions" | "durable" | "modified">,
    Pick<GetRequest, "expected"> {
  offer: unknown;
  /** Call it with how many bytes have been stored, where that can be found out. */
  announceProgress?: (bytes: number) => void;
}

/** What a put may answer. It saves the framework a stat. */
export interface PutReceipt {
  /** The file's size as the server reports it after the put. */
  storedSize?: number;
  /** The file has the request's `modified`. */
  keptModified?: boolean;
}

/** What a protocol declares of itself, to unlock faster paths. */
export interface ProtocolTraits {
  /** `operationGet` obeys `offset` and `length`. Without it, the framework skips and cuts the bytes. */
  rangedReads?: boolean;
  /** `operationPut` obeys `offset`, so that an interrupted transfer can go on from where it was. */
  resumableWrites?: boolean;
  /** How many bytes of a partial of this size are sure to be right, where writes may land out of order. The default is all. */
  soundBytes?(size: number): number;
  /** A put with `isPart` leaves all the file's other bytes as they are, or throws `Unsupported` before it writes. */
  scatteredWrites?: boolean;
  /** `operationPut` has done with each chunk when it pulls the next, so the source may fill the same memory again. */
  borrowsChunks?: boolean;
  /** A file appears whole or not at all, and only after its `data` has ended well. It needs no partial. */
  atomicPuts?: boolean;
  /** `operationPut` gathers bytes before it sends them, so it applies the rate limit itself, with `pace`. */
  buffersPuts?: boolean;
  /** A put needs no directory above it, so a transfer makes only the empty ones. */
  impliedDirectories?: boolean;
  /** A listing gives only names and types, so the framework follows it with a stat of each file. */
  bareListings?: boolean;
  /** Sizes need not match the bytes that are moved, as in FTP's ASCII mode, so a transfer cannot check them. */
  inexactSizes?: boolean;
  /** How far the times it stores may be off, in milliseconds, where that is more than a second. */
  timePrecision?: number;
  /** Two ends that give the same name here try `operationOffer` and `operationAccept` before they stream. */
  directCopy?: string;
  /** How many requests one instance takes at once. The default is 1. */
  concurrency?: number;
  /** @internal It never waits and never fails for a while, so it needs no time-out and no retries. */
  immediate?: boolean;
}

/** One connection to one host. Every method is optional, and what is supported follows from what is there. */
export interface NetworkProtocol {
  readonly traits?: ProtocolTraits;
  /** Called once, before the first request. */
  connect?(request: Omit<ProtocolRequest, "path">): Promise<void> | void;
  /** Called once. It may come while a stopped request is still running, or after a failed `connect`. */
  close?(): Promise<void> | void;
  /** The instance is in use again, and may keep the process alive. */
  ref?(): void;
  /** The instance is idle, and must not keep the process alive. */
  unref?(): void;
  /** Yields a directory's entries. To mark a listing incomplete, yield what is known and then throw. */
  operationListChildren?(request: ListRequest): AsyncIterable<UrlInfo>;
  /** Yields a file's bytes. A yielded chunk belongs to the receiver, unless the request has `reuseChunks`. */
  operationGet?(request: GetRequest): AsyncIterable<Uint8Array>;
  operationPut?(request: PutRequest): Promise<PutReceipt> | Promise<void>;
  /** Makes one directory, whose parent exists. */
  operationMkDir?(request: ProtocolRequest & { permissions?: number }): Promise<void>;
  operationRemove?(request: RemoveRequest): Promise<void>;
  operationRename?(request: RenameRequest): Promise<void>;
  operationStat?(request: StatRequest): Promise<UrlInfo>;
  operationSetAttributes?(request: AttributesRequest): Promise<void>;
  /** The exact times of files in the directory at `path`, for a protocol whose listings give only coarse ones. */
  operationTimes?(request: ProtocolRequest & { names: readonly string[] }): Promise<(Date | undefined)[]>;
  /** A hash that the server makes, by `algorithm` if one is given. Throw `Unsupported` where it has none. */
  operationChecksum?(request: ProtocolRequest & { algorithm?: string }): Promise<Checksum>;
  /** Makes a link at `path` that points to `target`. */
  operationSymlink?(request: ProtocolRequest & { target: string }): Promise<void>;
  /** The one true path of what exists at `path`, with links resolved. It lets a walk notice a loop. */
  operationRealPath?(request: ProtocolRequest): Promise<string>;
  /** The source's half of a copy that bypasses this process: calls `use` with what the target needs, and awaits it. */
  operationOffer?(request: OfferRequest): Promise<unknown>;
  /** The target's half: stores the offered file at `path`. Throwing `Unsupported` makes the transfer stream instead. */
  operationAccept?(request: AcceptRequest): Promise<PutReceipt> | Promise<void>;
}

/** A login. Either half may be missing. */
export interface Credentials {
  user?: string;
  password?: string;
}

/** `command` is what was sent to a server, and `reply` what it answered. */
export type LogLevel = "error" | "info" | "command" | "reply";

/** One line of a connection's log. It never holds the password. */
export interface LogEntry {
  level: LogLevel;
  message: string;
  /** The root URL of the host. */
  url: string;
  /** Tells apart the connections of one process. */
  connection: number;
}

/** A step in the life of a connection. */
export interface ConnectionEvent {
  state: "hostFound" | "connected" | "closed";
  /** The root URL of the host. */
  url: string;
  /** Tells apart the connections of one process. */
  connection: number;
}

/** Asks the user something, such as whether to trust a host. It gives nothing where nobody can be asked. */
export type Prompt = (question: string, options?: { secret?: boolean }) => Promise<string | undefined>;

/** What a factory is given. */
export interface ProtocolContext {
  /** The root of the host, without the password. Paths come with each request. */
  url: URL;
  settings: ResolvedSettings;
  credentials: Credentials;
  log(level: LogLevel, message: string): void;
  prompt: Prompt;
  /** Reports that the host's name resolved, or that the connection was lost and the instance is spent. */
  notify(state: "hostFound" | "closed"): void;
}

/** Makes one instance. It must do no I/O, since it is also called just to see which methods there are. */
export type ProtocolFactory = (context: ProtocolContext) => NetworkProtocol;

/** Wraps a protocol to add a behaviour. It gets a plain object, so `{ ...protocol, operationGet }` works. */
export type Layer = (
  protocol: NetworkProtocol,
  context: Pick<ProtocolContext, "url" | "settings" | "log">,
) => NetworkProtocol;
