import type { Endpoint, Location, Trail, UrlInfo } from "@urlop/core";

/** One entry of a source, and the place in the target that it belongs in. */
export interface Item {
  source: Endpoint;
  from: Location;
  to: Location;
  /** Below the two ends: empty for a top directory, and just the name for a top file. */
  path: string;
  info: UrlInfo;
  /** What is at `to` now. */
  existing?: UrlInfo;
  /** The partials that lie beside `to` under its name. It is unset where the directory could not be listed. */
  partials?: readonly UrlInfo[];
  /** The directories above it. */
  trail: Trail;
  /** For a top directory whose entries were chosen by a glob. */
  selects?: (name: string) => boolean;
  /** For a top directory that stands for its contents, as `dir/.` does. A move leaves it. */
  keepsSource?: boolean;
  /** A stream to copy, in place of what is at `from`. */
  stream?: AsyncIterable<Uint8Array | string>;
}
