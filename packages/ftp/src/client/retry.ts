import { amendError, Backoff, hasCode } from "@urlop/core";
import type { ClientConnection } from "./connection.ts";
import { workingDirectory } from "./directories.ts";
import type { CommandContext } from "./queue.ts";

/**
 * Repeats `work` after a temporary error, on a new connection if the old one is lost. It gives up once `reached` has set no
 * new record for the setting `retryFor`.
 */
export async function withRetries(
  connection: ClientConnection,
  context: CommandContext,
  reached: () => number,
  work: (context: CommandContext) => Promise<void>,
): Promise<void> {
  const session = context.session();
  const reconnect = connection.prepareReconnect(session, await workingDirectory(session));
  const backoff = new Backoff(session.settings.retryFor, context.controls.signal, (note) =>
    connection.log("info", note),
  );
  for (let record = -1; ; ) {
    try {
      return await context.attempt(async (attempt) => {
        await reconnect(attempt.controls);
        await work(attempt);
      });
    } catch (error) {
      if (reached() > record) backoff.reset();
      record = Math.max(record, reached());
      await context.waitFor(backoff.after(error));
    }
  }
}

/** Some servers report success for a data connection that was cut, so too few bytes are worth another try. */
export async function* withShortAsCut(chunks: AsyncIterable<Uint8Array>, length: number): AsyncGenerator<Uint8Array> {
  let count = 0;
  try {
    for await (const chunk of chunks) {
      count += chunk.length;
      yield chunk;
    }
  } catch (error) {
    throw hasCode(error, "Integrity") && count < length ? amendError(error, { temporary: true }) : error;
  }
}
