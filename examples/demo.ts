// Copies a tree from the local disk to an FTP server, and from there to memory, and checks every byte.
import { randomBytes } from "node:crypto";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { filter } from "rxjs";
import { copy, defaultRegistry, UrlOperator } from "urlop";
import { serveFolder } from "./local-ftp.ts";

const files: Record<string, Buffer> = {
  "read me.txt": Buffer.from("Hello from urlop\n"),
  "photos/été #1.raw": randomBytes(3_000_000),
  "photos/.empty": Buffer.alloc(0),
};

async function copyWithProgress(title: string, from: string, to: string): Promise<void> {
  console.log(title);
  // The limit is only there to give the progress time to show.
  const copying = copy(from, to, { limitRate: "6M" });
  copying.pipe(filter((event) => event.type === "progress")).subscribe(({ bytesDone, bytesTotal }) => {
    if (bytesTotal)
      console.log(
        `  ${`${Math.floor((100 * bytesDone) / bytesTotal)}`.padStart(3)}%  ${bytesDone} of ${bytesTotal} bytes`,
      );
  });
  await copying;
}

const folder = await mkdtemp(join(tmpdir(), "urlop-demo-"));
await mkdir(join(folder, "served"));
const server = await serveFolder(join(folder, "served"));
try {
  for (const [name, bytes] of Object.entries(files)) {
    await mkdir(dirname(join(folder, "tree", name)), { recursive: true });
    await writeFile(join(folder, "tree", name), bytes);
  }
  await copyWithProgress(`Local disk → ftp://127.0.0.1:${server.port}/tree`, join(folder, "tree"), server.url);
  await copyWithProgress("FTP → mem:/tree", `${server.url}/tree`, "mem:/");

  const memory = new UrlOperator("mem:/tree");
  for (const [name, bytes] of Object.entries(files)) {
    if (!bytes.equals(await memory.get(name))) throw new Error(`${name} did not arrive intact`);
  }
  console.log(`All ${Object.keys(files).length} files arrived intact.`);
} finally {
  await defaultRegistry.close();
  await server.close();
  await rm(folder, { recursive: true });
}
