import { setTimeout as sleep } from "node:timers/promises";
import { toUrlError, type UrlError, type UrlErrorCode } from "@urlop/core";

/** How long a plugin gets to let go of something, which it may do in the background. */
const SETTLE_MS = 3000;

/** Breaks the rule, with the message `otherwise`, unless the condition holds. */
export function demand(condition: unknown, otherwise: string): asserts condition {
  if (!condition) throw new Error(otherwise);
}

export function demandBytes(got: Uint8Array, wanted: Uint8Array, what: string): void {
  demand(got.length === wanted.length, `${what} has ${got.length} bytes, and should have ${wanted.length}`);
  demand(Buffer.compare(got, wanted) === 0, `${what} has the right length, but other bytes`);
}

/** The error that some work fails with, or nothing if it succeeds. */
export async function errorOf(work: PromiseLike<unknown>): Promise<UrlError | undefined> {
  return work.then(() => undefined, toUrlError);
}

export async function demandCode(work: PromiseLike<unknown>, what: string, ...codes: UrlErrorCode[]): Promise<void> {
  const error = await errorOf(work);
  demand(error, `${what} succeeded, and should fail with ${codes.join(" or ")}`);
  demand(
    codes.includes(error.code),
    `${what} failed with ${error.code} (${error.message}), and should with ${codes.join(" or ")}`,
  );
}

/** Waits until `problem` gives nothing, and throws what it gives if that takes too long. */
export async function eventually(problem: () => string | false): Promise<void> {
  for (const deadline = Date.now() + SETTLE_MS; problem(); await sleep(5))
    demand(Date.now() < deadline, `${problem()}`);
}
