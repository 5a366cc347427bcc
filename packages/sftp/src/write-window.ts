const MIB = 1024 * 1024;

/**
 * How far past its first unconfirmed byte an upload may write. A crash can leave gaps only within this distance of a
 * partial's end, so resuming backs up by the same amount. Partials that are already on servers depend on this value:
 * it may shrink, but must never grow.
 */
export function writeWindow(position: number): number {
  return Math.min(Math.max(Math.floor(position / 4), MIB), 4 * MIB);
}
