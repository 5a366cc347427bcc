import { onAbort, Stopper, stopped, unlessAborted } from "../abort.ts";
import { amendError } from "../error.ts";
import type { UrlInfo } from "../info.ts";
import { toUrlError } from "../to-url-error.ts";
import { listTree } from "./list.ts";
import type { WalkOptions } from "./options.ts";
import { globSelection } from "./path-globs.ts";
import type { Runner } from "./runner.ts";

/** Walks a tree at its consumer's pace. Between two entries it holds no connection, and does no work. */
export function walk(runner: Runner, path: string | undefined, options: WalkOptions): AsyncGenerator<UrlInfo, void> {
  const [turn, locate] = [runner.turnOfStream(), runner.locator(path)];
  const stopper = new Stopper();
  const { signal } = stopper;
  let release = (): void => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  let listing: Promise<unknown> | undefined;
  const stop = (cause?: unknown): Promise<void> => {
    stopper.abort(stopped(cause));
    // A consumer that has stopped asking would never let the generator below reach its end.
    void Promise.allSettled([listing]).then(release);
    return released;
  };
  runner.track({ released, stop, windDown: stop });

  return (async function* () {
    const unlisten = onAbort(options.signal, () => stop(options.signal?.reason));
    try {
      await unlessAborted(turn, signal);
      const directories = listTree(runner.endpoint, locate(), await globSelection(options.glob), {
        ...options,
        signal,
      });
      for (;;) {
        const next = directories.next();
        listing = next;
        const { done, value } = await next;
        if (done) return;
        for (const entry of value) {
          signal.throwIfAborted();
          yield entry;
        }
      }
    } catch (error) {
      throw amendError(toUrlError(error), { operation: "walk" });
    } finally {
      unlisten();
      release();
    }
  })();
}
