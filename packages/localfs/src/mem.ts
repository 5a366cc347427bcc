import type { ProtocolFactory } from "urlop/plugin";
import { type FileSystem, inMemory } from "./file-system.ts";
import { memoryPaths } from "./paths.ts";
import { FileSystemProtocol } from "./protocol.ts";
import { strictVolume } from "./strict-volume.ts";

const volumes = new Map<string, FileSystem>();

/**
 * Loads memfs, and returns the factory for `mem:`. A URL with no host uses memfs's own `vol`, and each host has a
 * separate volume.
 */
export async function loadMemProtocol(): Promise<ProtocolFactory> {
  const { vol, Volume } = await import("memfs");
  return ({ url }) => {
    const volume = volumes.get(url.host) ?? strictVolume(inMemory(url.host ? new Volume() : vol));
    volumes.set(url.host, volume);
    return new FileSystemProtocol(volume, memoryPaths);
  };
}
