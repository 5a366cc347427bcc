// How a nested protocol lays out its data is its own affair. All that is known is that it stays at or below INNER.
import { foldName } from "@urlop/core";
import type { SourcePair } from "../pair.ts";
import type { Policy } from "./policy.ts";

/** How the storage of the two ends lies: at one place, or the one at `path` below the other. */
export type Containment = { inside: "neither" } | { inside: "source" | "target"; path: string[] };

/** What an end stands for, at the level where the two are compared. */
export type StorageKind = "plain" | "innerFile" | "innerDirectory";

/** What to do about two ends whose storage overlaps. */
export type Verdict =
  | "allow"
  | "refuse"
  /** The target's INNER is in the source directory. */
  | "refuseIfWalked"
  /** The source's INNER is in the target directory, as when an archive is unpacked beside itself. */
  | "refuseIfChanged";

/** Compares two paths on one host, as a server that ignores case would. It gives nothing if they are apart. */
export function containmentOf(source: string, target: string): Containment | undefined {
  const [from, to] = [source, target].map((path) => path.split("/").filter(Boolean)) as [string[], string[]];
  if (from.some((name, at) => at < to.length && foldName(name) !== foldName(to[at] as string))) return undefined;
  if (from.length === to.length) return { inside: "neither" };
  return from.length > to.length
    ? { inside: "source", path: from.slice(to.length) }
    : { inside: "target", path: to.slice(from.length) };
}

/** Whether an operand is one file that is copied to a name that the target says is free. It destroys nothing there. */
export function onlyAddsFile({ source, target, known }: SourcePair, { moves }: Policy): boolean {
  return !moves && source.type === "file" && !target && known?.target !== "refused";
}

/** Decides for one operand, at least one of whose ends is nested. */
export function decideNestedOverlap(
  pair: SourcePair,
  { inside }: Containment,
  kinds: { source: StorageKind; target: StorageKind },
  policy: Policy,
): Verdict {
  // An archive is rewritten as a whole, so a new name in it proves nothing.
  if (onlyAddsFile(pair, policy) && kinds.target !== "innerFile") return "allow";
  if (inside === "target" && kinds.source === "plain") return "refuseIfWalked";
  if (inside === "source" && kinds.target === "plain") return "refuseIfChanged";
  return "refuse";
}
