import type { AccessOptions } from "../endpoint/endpoint.ts";
import type { ByteRange } from "../endpoint/range.ts";
import type { FilterRule } from "../filter.ts";

/** The options of a {@link UrlOperator}: its registry, its settings, and how its queue runs. */
export interface OperatorOptions extends AccessOptions {
  /** How many operations may run at once. They still start in call order. The default is 1. */
  concurrency?: number;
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

/** The options of `remove`. */
export interface RemoveOptions extends RecursiveOptions {
  /** Include and exclude rules for the paths in a tree. The first that matches decides. */
  filters?: readonly FilterRule[];
}

/** The options of `listChildren`. */
export interface ListOptions extends StatOptions, RemoveOptions {
  /** A glob, or several, for the last segment of a name. One that starts with `!` excludes. */
  nameFilter?: string | readonly string[];
  /** Names and types are enough. Over HTTP that saves a request for each file. */
  namesOnly?: boolean;
}

/** The options of `read`. */
export interface ReadOptions extends SignalOptions, ByteRange {}

/** The options of `put`. */
export interface PutOptions extends SignalOptions {
  /** Write a stream straight to its name, for a server that allows no rename. */
  inPlace?: boolean;
}
