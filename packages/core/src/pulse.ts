/**
 * Holds off the time-out during work that shows no progress, such as a copy on the server. After `limitMs` the
 * time-out applies again.
 */
export async function pulsing<T>(
  work: Promise<T>,
  heartbeat: (() => void) | undefined,
  timeout: number,
  limitMs = Number.POSITIVE_INFINITY,
): Promise<T> {
  const deadline = performance.now() + limitMs;
  const pulse = setInterval(() => performance.now() < deadline && heartbeat?.(), (timeout || 4000) / 4);
  return work.finally(() => clearInterval(pulse));
}
