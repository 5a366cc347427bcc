import { randomUUID } from "node:crypto";
import { open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { HttpBody } from "urlop/net";

const BLOCK_SIZE = 256 * 1024;

/** Writes `data` to a temporary file, and calls `use` with a body that can be sent any number of times. */
export async function withFileBody<T>(
  data: AsyncIterable<Uint8Array>,
  use: (body: HttpBody) => Promise<T>,
): Promise<T> {
  const path = join(tmpdir(), `urlop-${randomUUID()}`);
  const file = await open(path, "wx+", 0o600);
  try {
    // Once unlinked, the file disappears even if the process is killed. Windows may refuse while it is open.
    await rm(path).catch(() => {});
    for await (const chunk of data) await file.appendFile(chunk);
    const { size } = await file.stat();
    async function* chunks(): AsyncGenerator<Uint8Array> {
      for (let at = 0; at < size; at += BLOCK_SIZE) {
        const block = Buffer.allocUnsafe(BLOCK_SIZE);
        yield block.subarray(0, (await file.read(block, 0, BLOCK_SIZE, at)).bytesRead);
      }
    }
    return await use({ length: size, chunks });
  } finally {
    await file.close().finally(() => rm(path, { force: true }));
  }
}
