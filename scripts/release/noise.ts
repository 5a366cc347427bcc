import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { NetworkProtocol, ProtocolRegistry } from "urlop";
import type { Built } from "./built.ts";

const CHUNK = 64 * 1024;

/** A file of seeded noise, at a URL that is the same on every machine. */
export interface NoiseFile {
  url: string;
  size: number;
  /** In milliseconds since 1970. */
  modified?: number;
  version?: string;
}

/** How the file is served. */
export interface Serving {
  /** Milliseconds before the answer to a stat. */
  latency?: number;
  /** Each read stalls after this many bytes, until it is stopped. */
  stallAfter?: number;
}

/** The file's bytes. Fixtures describe spans of these, so the formula must stay as it is. */
export function bytesOf({ url, size }: NoiseFile): Buffer {
  return createHash("shake128", { outputLength: size }).update(url).digest();
}

/** A registry in which the file's scheme serves that file at every path, and a count of the bytes that were read. */
export function serveNoise(
  built: Built,
  file: NoiseFile,
  { latency = 0, stallAfter }: Serving = {},
): { registry: ProtocolRegistry; served: { bytes: number } } {
  const { size, modified, version } = file;
  const [bytes, served] = [bytesOf(file), { bytes: 0 }];
  const protocol = (): NetworkProtocol => ({
    traits: { rangedReads: true },
    async operationStat({ path }) {
      if (latency) await sleep(latency);
      const name = path.slice(path.lastIndexOf("/") + 1);
      return { name, type: "file", size, version, modified: modified === undefined ? undefined : new Date(modified) };
    },
    async *operationGet({ offset = 0, length = size, signal }) {
      const end = Math.min(offset + length, size);
      for (let at = offset; at < end; at += CHUNK) {
        if (at - offset === stallAfter) await sleep(2 ** 30, undefined, { signal });
        const chunk = Buffer.from(bytes.subarray(at, Math.min(at + CHUNK, end)));
        served.bytes += chunk.length;
        yield chunk;
      }
    },
  });
  const scheme = /^(\w+):/.exec(file.url)?.[1] ?? "file";
  const registry = built.load("urlop").defaultRegistry.createChild();
  return { registry: registry.register(scheme, protocol, { webUrls: scheme === "web" }), served };
}
