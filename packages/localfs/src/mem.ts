import { type ProtocolFactory, policyOf } from "urlop/plugin";
import { type FileSystem, inMemory } from "./file-system.ts";
import { memoryPaths, type PathStyle } from "./paths.ts";
import { FileSystemProtocol } from "./protocol.ts";
import { strictVolume } from "./strict-volume.ts";

/** The owner of the volumes of every registry that is under no policy. */
const EVERYONE = {};

/** The volumes of each owner, by name. */
const volumes = new WeakMap<object, Map<string, FileSystem>>();

function volumeOf(owner: object, name: string, create: () => object): FileSystem {
  const own = volumes.get(owner) ?? new Map<string, FileSystem>();
  const volume = own.get(name) ?? strictVolume(inMemory(create()));
  volumes.set(owner, own.set(name, volume));
  return volume;
}

/**
 * Loads memfs, and returns the factory for `mem:`. A URL with no host uses memfs's own `vol`, and each host has a
 * separate volume. A registry that is under a policy has volumes of its own.
 */
export async function loadMemProtocol(): Promise<ProtocolFactory> {
  const { vol, Volume } = await import("memfs");
  return ({ url, settings }) => {
    const owner = policyOf(settings)?.tenant ?? EVERYONE;
    const create = (): object => (url.host || owner !== EVERYONE ? new Volume() : vol);
    return new FileSystemProtocol(volumeOf(owner, url.host, create), memoryPaths);
  };
}

/** `sftp://host/~/a` is below the home directory, and a stand-in's home is its root. */
const serverPaths: PathStyle = {
  ...memoryPaths,
  native: (path) => memoryPaths.native(path.replace(/^\/~(\/|$)/, "/")),
};

/** Loads memfs, and returns a factory whose instances all work on the one volume of `owner`. */
export async function loadStandIn(owner: object): Promise<ProtocolFactory> {
  const { Volume } = await import("memfs");
  const volume = volumeOf(owner, "", () => new Volume());
  return ({ url }) => new FileSystemProtocol(volume, url.protocol === "sftp:" ? serverPaths : memoryPaths);
}
