import { posix } from "node:path";
import { Volume } from "memfs";

/** A new volume with the given files and the home directory, in the modes that a umask of 022 leaves. */
export function seedVolume(files: Record<string, string | Uint8Array | null>, home: string): Volume {
  const volume = new Volume();
  volume.chmodSync("/", 0o755);
  for (const [name, content] of [[home, null] as const, ...Object.entries(files)]) {
    const path = posix.resolve("/", name);
    volume.mkdirSync(content === null ? path : posix.dirname(path), { recursive: true, mode: 0o755 });
    if (content !== null) volume.writeFileSync(path, Buffer.from(content), { mode: 0o644 });
  }
  return volume;
}
