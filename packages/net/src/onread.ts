import type { OnReadOpts } from "node:net";

/**
 * Holds a runtime to Node's terms for `onread`. Bun never asks for the buffer, calls back with memory of its own, and
 * ignores a return of `false`. Here its bytes are copied to where the caller expects them, and the socket is paused.
 */
export function portableOnread({ buffer, callback }: OnReadOpts, pause: () => void): OnReadOpts {
  let offered: Uint8Array | undefined;
  const offer = (): Uint8Array => {
    offered = typeof buffer === "function" ? buffer() : buffer;
    return offered;
  };
  return {
    buffer: offer,
    callback(count, bytes) {
      if (bytes === offered) return callback(count, bytes);
      let isWanted = true;
      for (let at = 0; at < count; ) {
        const into = offer();
        const part = bytes.subarray(at, Math.min(count, at + into.length));
        into.set(part);
        at += part.length;
        if (callback(part.length, into) === false) isWanted = false;
      }
      if (!isWanted) pause();
      return isWanted;
    },
  };
}
