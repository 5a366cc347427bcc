import { type FileHandle, mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Drains `data` into a temporary file, and calls `use` with a way to read it back. */
export async function withSpool<T>(
  data: AsyncIterable<Uint8Array>,
  use: (spooled: AsyncIterable<Uint8Array>, size: number) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), "urlop-"));
  const discard = (): Promise<void> => rm(folder, { recursive: true, force: true });
  try {
    const file = await open(join(folder, "spool"), "wx+", 0o600);
    try {
      // Unlinked while open, it cannot outlive a killed process. Windows may refuse, and gets the second try below.
      await discard().catch(() => {});
      for await (const chunk of data) await file.appendFile(chunk);
      return await use({ [Symbol.asyncIterator]: () => blocksOf(file) }, (await file.stat()).size);
    } finally {
      await file.close();
    }
  } finally {
    await discard();
  }
}

async function* blocksOf(file: FileHandle): AsyncGenerator<Uint8Array> {
  for (let position = 0; ; ) {
    const { buffer, bytesRead } = await file.read({ buffer: Buffer.allocUnsafe(256 * 1024), position });
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}
