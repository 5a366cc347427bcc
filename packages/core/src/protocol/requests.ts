import type { Attributes, UrlInfo } from "../info.ts";

/** A web URL as the user gave it. All the requests that are made through that URL get the same object. */
export interface Link {
  /** Its path, in the form of a request's. */
  readonly path: string;
  /** The same path with its escapes and slashes as they were typed, since a signature may depend on them. */
  readonly rawPath: string;
  /** With its `?`, or empty. It may be a secret, so keep it out of logs and errors. */
  readonly query: string;
}

/** What every request to a protocol holds. A protocol may ignore any other field, unless a trait of its says otherwise. */
export interface ProtocolRequest {
  /** Decoded and absolute, with no `.`, `..` or trailing slash. */
  path: string;
  /** Aborts when the request is stopped or times out. */
  signal: AbortSignal;
  /** Restarts the time-out. Call it during long work that neither yields nor reads data. */
  heartbeat?: () => void;
  /** Only for a scheme that was registered with `webUrls`. */
  link?: Link;
}

/** A request for a directory's entries. */
export interface ListRequest extends ProtocolRequest {
  /** The caller will ignore other names, so the protocol may skip the work of describing them. */
  wants?(name: string): boolean;
  /** Call it if the listing may be missing entries. They are still copied, but nothing is deleted because of it. */
  announceDoubt?(reason: string): void;
}

/** A request for a file's bytes. */
export interface GetRequest extends ProtocolRequest {
  /** Where to start. It is set only for a protocol with the `rangedReads` trait. */
  offset?: number;
  /** The most bytes to yield. It is set only for a protocol with the `rangedReads` trait. */
  length?: number;
  /** This is one of several ranges of a file that are read at once. Throw `Unsupported` where that is unsafe or slow. */
  isPart?: boolean;
  /** The file as a transfer last saw it. Throw `Integrity` if it has changed, so that two versions are never joined. */
  expected?: Pick<UrlInfo, "size" | "modified" | "version">;
  /** The caller has finished with each chunk when it asks for the next, so the protocol may reuse the memory. */
  reuseChunks?: boolean;
  /** Call it with the whole file's size where that is known, so that progress has a total. */
  announceSize?: (size: number) => void;
  /** Call it with the file's time after its last byte was read, where that is cheap. It saves a stat. */
  announceModified?: (modified: Date) => void;
  /** Call it before the first chunk if the file has holes. The put that stores it then has `sparse`. */
  announceSparse?: () => void;
}

/** A request to create or replace a file. */
export interface PutRequest extends ProtocolRequest {
  /** Read it once, to its end. */
  data: AsyncIterable<Uint8Array>;
  /** The size of the whole file, where it is known. */
  size?: number;
  /** For a protocol with the `resumableWrites` trait: write `data` from here on. Even at 0 there is no need to empty the file. */
  offset?: number;
  /** This is one of several ranges of a file that are written at once. See the `scatteredWrites` trait. */
  isPart?: boolean;
  /** For a protocol with the `buffersPuts` trait: applies the rate limit. Pass the bytes through it as they are sent. */
  pace?(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array>;
  /** The mode to create a new file with, where the protocol can. */
  permissions?: number;
  /** The time to give the file, if that can be done along with the put. Otherwise `operationSetAttributes` follows. */
  modified?: Date;
  /** The source is about to be removed: flush the bytes to stable storage, where the protocol can. */
  durable?: boolean;
  /** Throw `AlreadyExists` if the name is taken, where the protocol can tell atomically. */
  exclusive?: boolean;
  /** Add `data` to the end of the file, which is made if it is missing. This and the next three need the trait `putOptions`. */
  append?: boolean;
  /** The media type to store with the file. */
  contentType?: string;
  /** The user's own names and values, to store with the file. */
  metadata?: Readonly<Record<string, string>>;
  /** Throw `Integrity`, and change nothing, unless the file is there and has this `version`. */
  ifVersion?: string;
  /** The server may act on the file as it arrives, so do not send it again if the answer is lost. */
  once?: boolean;
  /** The source has holes, so blocks of zeros need not be written. */
  sparse?: boolean;
  /** A stat gave `path` the type `other`, as it does a device or a pipe. Write to it without emptying it. */
  isDevice?: boolean;
}

/** What a put may answer. It saves the framework a stat. */
export interface PutReceipt {
  /** The file's size as the server reports it after the put. Never a count of the bytes that were sent. */
  storedSize?: number;
  /** The file has the request's `modified`. */
  keptModified?: boolean;
  /** The protocol looked for the file after the put: it was `missing`, or the server refused to show it (`hidden`). */
  unseen?: "missing" | "hidden";
}

/** A request to describe a file, directory or link. */
export interface StatRequest extends ProtocolRequest {
  /** Describe what a link leads to, rather than the link. */
  followLinks?: boolean;
  /** The URL ended in a slash. It matters where one name can be both a file and a directory. */
  expectsDirectory?: boolean;
  /**
   * A put is about to follow. Give the type `other` to what must be written to and never replaced, as /dev/stdout must,
   * and give a file's `hardLinks` where that is known.
   */
  forWriting?: boolean;
  /**
   * A get of the whole file is about to follow, so the protocol may start it now, and describe the file from that. The
   * signal aborts once the get is no longer to be expected.
   */
  forReading?: AbortSignal;
}

/** A request to remove a file, a link or an empty directory. */
export interface RemoveRequest extends ProtocolRequest {
  /** Which of those it is, where the caller knows. */
  type?: UrlInfo["type"];
  /** The file as the caller last saw it. A protocol that repeats the request must first check that this is still so. */
  seen?: UrlInfo;
}

/** A request to rename `path`, replacing a file that is at `to`. */
export interface RenameRequest extends ProtocolRequest {
  to: string;
  /** What `path` is, where the caller knows. */
  type?: UrlInfo["type"];
  /** The caller has seen a file at `to`. The new one takes its owner, where the protocol can. */
  replacesFile?: boolean;
  /** Flush the new name to stable storage, where the protocol can. */
  durable?: boolean;
  /** Throw `AlreadyExists` if `to` is taken, where the protocol can tell atomically. */
  exclusive?: boolean;
  /** As in a put, for the file at `to`. It is set only for a protocol whose `putOptions` list it. */
  ifVersion?: string;
  /** The file as the caller last saw it. A protocol that repeats the request must first check that this is still so. */
  seen?: UrlInfo;
}

/** A request to set attributes. */
export interface AttributesRequest extends ProtocolRequest, Attributes {
  /** Change nothing, but throw `Unsupported` if these attributes could not be set. */
  checkOnly?: boolean;
  /**
   * In a copy between two `local` protocols, who owns the original. With `keepOwner`, give the copy the same owner.
   * Set the set-ID bits of `permissions` only if the copy has that owner.
   */
  original?: { owner?: string; group?: string; keepOwner: boolean };
}

/** A request for a URL that gives access to one file, for a time, with no login. */
export interface SignedUrlRequest extends ProtocolRequest {
  /** How long it is to work, in seconds. */
  expiresIn: number;
  /** The one HTTP method that it is to allow. */
  method: "GET" | "HEAD" | "PUT" | "DELETE";
}

/** A hash of a file's bytes. */
export interface Checksum {
  /** As `node:crypto` names it, such as `sha256` or `md5`. */
  algorithm: string;
  /** In hex. */
  digest: string;
}

/** A request to offer a file to the other end of a direct copy. */
export interface OfferRequest extends ProtocolRequest {
  /** Call it with whatever the target needs to fetch the file, and wait for it. */
  use(offer: unknown): Promise<unknown>;
}

/** A request to store the file that the other end of a direct copy has offered. */
export interface AcceptRequest
  extends ProtocolRequest,
    Pick<PutRequest, "permissions" | "durable" | "modified">,
    Pick<GetRequest, "expected"> {
  offer: unknown;
  /** Call it with how many bytes have been stored, where that can be found out. */
  announceProgress?: (bytes: number) => void;
}
