import { UrlError } from "../error.ts";
import type { GetRequest } from "../protocol/index.ts";
import type { ResolvedSettings } from "../settings/settings.ts";
import { DrainableSource } from "./drainable-source.ts";
import type { Lease } from "./host-pool.ts";

/** How long a reader may pause before the pool looks whether that is holding up others. */
const PAUSE_MS = 500;
const DEFAULT_SPOOL_LIMIT = 256 * 2 ** 20;
/** Stands in for a `timeout` of 0, with which a reader and the request that it awaits could wait for each other for ever. */
const DEFAULT_PATIENCE_MS = 30_000;

/** The downloads of this process that `spoolLimit` applies to. */
const limited = new Set<DrainableSource>();

/**
 * Passes on a download, and releases its connection. If the reader pauses while others wait for the last connection,
 * it may be waiting for one of them, so the rest of the file is drained to a temporary file. Where that would pass the
 * `spoolLimit` of `limits`, the others go on waiting, and after `timeout` the download fails to let them through.
 */
export async function* download(
  lease: Lease,
  request: GetRequest,
  limits: ResolvedSettings | undefined,
): AsyncGenerator<Uint8Array> {
  const source = new DrainableSource(lease, request);
  const spoolLimit = limits ? (limits.spoolLimit ?? DEFAULT_SPOOL_LIMIT) : Number.POSITIVE_INFINITY;
  let pausedFor: number | undefined;
  let failure: UrlError | undefined;

  const giveWay = (): void => {
    if (pausedFor === undefined || !source.isIdleOnConnection || !lease.isHoldingUpOthers()) return;
    pausedFor += PAUSE_MS;
    const room = [...limited].reduce((left, { claim }) => left - claim, spoolLimit);
    if (source.drain(room) || !limits || pausedFor < (limits.timeout || DEFAULT_PATIENCE_MS)) return;
    const message = `the stream was left paused while other requests needed its connection, and the rest of it does not fit in the ${spoolLimit} bytes of the setting spoolLimit`;
    failure = new UrlError("LimitExceeded", message);
    source.close().catch(() => {});
  };
  const timer = setInterval(giveWay, PAUSE_MS).unref();
  if (limits) limited.add(source);

  try {
    for (let step = await source.next(); !step.done; step = await source.next()) {
      pausedFor = 0;
      timer.refresh();
      yield step.value;
      pausedFor = undefined;
      if (failure) throw failure;
    }
  } finally {
    clearInterval(timer);
    limited.delete(source);
    await source.close();
  }
}
