/** What is known of a file, directory or link. What is unknown is `undefined`, never 0. */
export interface UrlInfo {
  /** One path segment. In a recursive listing, the path below the listed directory. */
  name: string;
  type: "file" | "directory" | "symlink" | "other";
  /** In bytes. */
  size?: number;
  /** `size` was worked out from a count of blocks, so a transfer does not go by it. */
  sizeIsEstimate?: true;
  modified?: Date;
  /** How far `modified` may be off, in milliseconds. Set only where that is more than a second. */
  timePrecision?: number;
  /** A tag that changes whenever the contents do, such as an ETag. It means nothing beyond that. */
  version?: string;
  /** Unix mode bits, such as `0o644`. */
  permissions?: number;
  owner?: string;
  group?: string;
  /** Where a link points, as the link spells it. */
  linkTarget?: string;
  /** How many names the file has. A protocol gives it only for a stat with `forWriting`. */
  hardLinks?: number;
}

/** What can be set on an existing file or directory. */
export interface Attributes {
  modified?: Date;
  /** Unix mode bits, such as `0o644`. */
  permissions?: number;
  /** Cuts the file to this many bytes, or pads it with zeros. */
  size?: number;
}
