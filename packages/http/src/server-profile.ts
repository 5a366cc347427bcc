import type { Address } from "./address.ts";
import type { Challenge } from "./login/challenge.ts";
import type { HttpContext } from "./manifest.ts";

/** What has been learnt about a server. All connections of a pool share it. */
export interface ServerProfile {
  /** The challenge that a new connection uses until it receives one of its own. */
  challenge?: Challenge;
  /** The server has rejected `Expect: 100-continue` with a 417. */
  refusesExpect?: boolean;
  /** The server has left a HEAD unanswered. */
  ignoresHead?: boolean;
  /** The server has answered a PROPFIND as if it did not speak WebDAV. */
  refusesPropfind?: boolean;
  /** What the server needs before the path in a `Destination` header, if that is not its origin. */
  destinationOrigin?: string;
  /** The paths that the server compresses on the fly, so that their listed sizes differ from what is sent. */
  readonly compressedPaths: Set<string>;
  /** By path, where an upload was redirected after its body had started. The next attempt goes straight there. */
  readonly redirectedUploads: Map<string, Address>;
}

const known = new WeakMap<object, ServerProfile>();

/**
 * The profile of a context's server. All instances in a pool have the same settings object, which serves as the key.
 */
export function serverProfileOf({ settings }: HttpContext): ServerProfile {
  const profile = known.get(settings) ?? { compressedPaths: new Set<string>(), redirectedUploads: new Map() };
  known.set(settings, profile);
  return profile;
}
