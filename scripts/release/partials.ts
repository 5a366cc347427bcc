import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import type { Built } from "./built.ts";
import { bytesOf, type NoiseFile, type Serving, serveNoise } from "./noise.ts";
import { type Contents, describe, rebuild } from "./spans.ts";
import { openTarget } from "./target.ts";
import { until } from "./until.ts";

const KIB = 1024;
const MIB = 1024 * KIB;
const MODIFIED = Date.UTC(2024, 1, 29, 12, 30, 15, 250);

/** What an interrupted copy left in its target. */
export interface StoredPartial {
  title: string;
  source: NoiseFile;
  target: "local" | "sftp";
  files: Record<string, Contents>;
}

/** How a copy from a stored partial ended. */
export interface Resumed {
  /** The bytes that were read from the source. */
  moved: number;
  /** For each file in the target, whether it equals the source. */
  files: Record<string, boolean>;
}

interface Interruption extends Omit<StoredPartial, "files">, Serving {
  stallAfter: number;
  /** How many ranges the copy is split into. */
  ranges?: number;
  /** Where the oldest write in flight may start, by the window in docs/sftp.md. */
  gapAt?: number;
}

const plain = (title: string, url: string, facts: Partial<NoiseFile> = { modified: MODIFIED }): Interruption => ({
  title,
  source: { url, size: 300_001, ...facts },
  target: "local",
  stallAfter: 192 * KIB,
});

const upload = (gapAt: number, window: number): Interruption => ({
  title: `an SFTP partial with a gap ${window} MiB before its end`,
  source: { url: "/srv/out box/résumé #1.bin", size: (gapAt + window) * MIB + 300_001, modified: MODIFIED },
  target: "sftp",
  stallAfter: (gapAt + window) * MIB,
  gapAt: gapAt * MIB,
});

const INTERRUPTIONS: Interruption[] = [
  plain("a plain partial", "noise://host/pub/plain.bin"),
  plain("a partial of a URL with a login, a port and escapes", "noise://ann:secret@Host:2121/a/../b%20c/%c3%bc 100%25"),
  plain("a partial of a web URL with a query", "web://host/get.bin?key=a%2Fb#top"),
  plain("a partial of a source with a time and a version", "noise://host/both", {
    modified: MODIFIED,
    version: '"v1"',
  }),
  plain("a partial of a source with only a version", "noise://host/tagged", { version: '"v1"' }),
  plain("a partial whose name was shortened", `noise://host/${"語".repeat(82)}.bin`),
  upload(2, 1),
  upload(6, 1.5),
  upload(17, 4),
  {
    title: "a split file's partial and record",
    source: { url: "noise://far/split.bin", size: 40 * MIB + 1, modified: MODIFIED },
    target: "local",
    latency: 20,
    stallAfter: 4 * MIB,
    ranges: 4,
  },
];

/** Has the release begin a copy, stops it once the source has stalled and all is written, and describes what is left. */
async function interrupt(built: Built, plan: Interruption, folder: string): Promise<StoredPartial> {
  const { title, source, stallAfter, ranges, gapAt } = plan;
  const target = await openTarget(built, plan.target, folder);
  const { registry } = serveNoise(built, source, plan);
  const copying = built.load("urlop").copy(source.url, target.url, { registry, ...target.settings });
  const ended = copying.catch(() => {});
  await until(title, () => {
    if (copying.error) throw copying.error;
    const files = Object.values(target.read());
    if (!ranges) return files[0]?.length === stallAfter;
    const record = files.find(({ length }) => length > 0 && length < KIB);
    return record && JSON.parse(`${record}`.split("\n")[0] as string).done.length === ranges;
  });
  copying.stop();
  await ended;
  await registry.close();
  const left = Object.entries(target.read());
  await target.close();
  // The stub writes in order. This is the write that a server which does not would have lost in a crash.
  if (gapAt) left[0]?.[1].fill(0, gapAt, gapAt + 32 * KIB);
  const files = Object.fromEntries(left.map(([name, bytes]) => [name, describe(bytes, bytesOf(source))]));
  return { title, source, target: plan.target, files };
}

/** Puts a stored partial back, and runs its copy again. */
export async function resume(built: Built, stored: StoredPartial, folder: string): Promise<Resumed> {
  const bytes = bytesOf(stored.source);
  const target = await openTarget(built, stored.target, folder);
  const { registry, served } = serveNoise(built, stored.source);
  try {
    for (const [name, contents] of Object.entries(stored.files)) target.write(name, rebuild(contents, bytes));
    await built.load("urlop").copy(stored.source.url, target.url, { registry, ...target.settings });
    const files = Object.entries(target.read()).map(([name, copied]) => [name, copied.equals(bytes)]);
    return { moved: served.bytes, files: Object.fromEntries(files) };
  } finally {
    await registry.close();
    await target.close();
  }
}

/** Makes each kind of partial with a release, and notes how that release resumes it. */
export async function capturePartials(
  built: Built,
  scratch: string,
): Promise<(StoredPartial & { resumed: Resumed })[]> {
  const folder = (): string => mkdtempSync(join(scratch, "partial-"));
  const captured = [];
  for (const plan of INTERRUPTIONS) {
    const stored = await interrupt(built, plan, folder());
    captured.push({ ...stored, resumed: await resume(built, stored, folder()) });
  }
  return captured;
}
