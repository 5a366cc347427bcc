import type { gate, UrlInfo } from "@urlop/core";
import type { Ends, Policy } from "./policy.ts";

/** The mode and the owner to set on a copy, beyond what a new entry gets by default. */
export function keptAttributes(
  source: UrlInfo,
  { keepsAttributes, moves, mirrors }: Policy,
  ends: Ends,
): gate.KeptAttributes {
  if (!keepsAttributes) return {};
  const { type, permissions, owner, group } = source;
  // Owners mean nothing on another machine, and so neither does a file's set-user-ID or set-group-ID.
  const original = ends.source.isLocal && ends.target.isLocal ? { owner, group, keepOwner: moves } : undefined;
  if (type === "symlink" || permissions === undefined) return { original: moves ? original : undefined };
  if (type !== "directory") return { original, permissions: permissions & (original ? 0o7777 : 0o1777) };
  // A sync leaves directories writable by their owner, so that the next sync can write in them.
  return { original, permissions: (permissions & 0o3777) | (mirrors ? 0o700 : 0) };
}
