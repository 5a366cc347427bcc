import type { AccessOptions } from "../endpoint/endpoint.ts";
import type { ByteRange } from "../endpoint/range.ts";
import type { FilterRule } from "../filter.ts";
import type { SignedUrlRequest } from "../protocol/index.ts";

/** The options of a {@link UrlOperator}: its registry, its settings, and how its queue runs. */
export interface OperatorOptions extends AccessOptions {
  /** How many operations may run at once. They still start in call order. The default is 1. */
  concurrency?: number;
  /** The user to log in as, in place of the URL's. It is not URL-encoded. */
  user?: string | undefined;
  /** The password, in place of the URL's. It is not URL-encoded. */
  password?: string | undefined;
  /** Nothing may lead above the URL: not `cd` or `cdUp`, and not a link. */
  confined?: boolean;
}

/** What every operation takes. */
export interface SignalOptions {
  /** Stops the operation when it aborts. */
  signal?: AbortSignal;
}

/** The options of `stat`. */
export interface StatOptions extends SignalOptions {
  /** Describe what a link leads to, rather than the link. */
  followLinks?: boolean;
}

/** The options of `mkdir`. */
export interface RecursiveOptions extends SignalOptions {
  recursive?: boolean;
}

/** The options that choose among the entries of a tree. */
interface FilterOptions extends SignalOptions {
  /** Include and exclude rules for the paths in a tree. The first that matches decides. */
  filters?: readonly FilterRule[];
}

/** The options of `remove`. */
export interface RemoveOptions extends RecursiveOptions, FilterOptions {
  /** Remove nothing, and give the paths that would go. */
  dryRun?: boolean;
}

/** The options of `listChildren`. */
export interface ListOptions extends StatOptions, RecursiveOptions, FilterOptions {
  /** A glob, or several, for the last segment of a name. One that starts with `!` excludes. */
  nameFilter?: string | readonly string[];
  /** Names and types are enough. Over HTTP that saves a request for each file. */
  namesOnly?: boolean;
}

/** The options of `walk`. */
export interface WalkOptions extends Omit<ListOptions, "recursive" | "nameFilter"> {
  /** A glob, or several, for the whole path below the top. `*` stays within a name. One that starts with `!` excludes. */
  glob?: string | readonly string[];
}

/** The options of `read` and `get`. */
export interface ReadOptions extends SignalOptions, ByteRange {}

/** The options of `getText`. */
export interface TextOptions extends SignalOptions {
  /** Such as `"latin1"` or `"shift_jis"`. The default is UTF-8, or UTF-16 where the file has its byte-order mark. */
  encoding?: string;
}

/** The options of `rename`. */
export interface RenameOptions extends SignalOptions {
  /** Make the missing directories above the new name. */
  parents?: boolean;
  /** Fail with `AlreadyExists` if the new name is taken. */
  noClobber?: boolean;
}

/** The options of `put` and `write`. One that the protocol cannot obey fails with `Unsupported`. */
export interface PutOptions extends RenameOptions {
  /** Write straight to the name, for a server that allows no rename. */
  inPlace?: boolean;
  /** Add to the end of the file, which is made if it is missing. */
  append?: boolean;
  /** The name never holds a part of the file, even if the file is new. */
  atomic?: boolean;
  /** The time to give the file. */
  modified?: Date | undefined;
  /** The mode to give the file, such as `0o600`. */
  permissions?: number | undefined;
  /** The media type to store with the file. */
  contentType?: string | undefined;
  /** Names and values of your own, to store with the file. */
  metadata?: Readonly<Record<string, string>>;
  /** Fail with `Integrity` unless the file still has this `version`, as a stat gave it. */
  ifVersion?: string | undefined;
}

/** The options of `signedUrl`. */
export interface SignedUrlOptions extends SignalOptions {
  /** How long the URL is to work: a number of seconds, or text such as `"15m"`. The default is an hour. */
  expiresIn?: number | string;
  /** The one HTTP method that it allows. The default is `"GET"`. */
  method?: SignedUrlRequest["method"];
}
