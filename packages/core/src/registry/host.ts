import { UrlError } from "../error.ts";
import type { NetworkProtocol } from "../protocol/index.ts";
import type { Configuration } from "../settings/settings.ts";
import type { Location, Origin } from "../url/location.ts";

/** The root URL of a location's host, as a factory gets it. */
export function rootOf({ origin, account, site }: Location): string {
  // The account of a nested URL may hold INNER's secrets, which its plugin is not shown. And a URL with no host
  // cannot hold a user.
  const root = `${origin.host ? account : site}/`;
  if (URL.canParse(root)) return root;
  const message = `invalid URL: ${origin.scheme}: needs a valid host, as in ${origin.scheme}://host/path`;
  throw new UrlError("InvalidUrl", message, { url: `${site}/` });
}

/**
 * The origin and the configurations by which a location's settings are looked up. A nested URL starts from the tables
 * of INNER's scheme and host, or a long time-out for that host would be cut short by the wrapper's.
 */
export function settingsScope(
  location: Location,
  configurations: readonly Configuration[],
): [Origin, readonly Configuration[]] {
  const { origin } = location;
  if (!origin.inner) return [origin, configurations];
  const fromInnermost = location.levels.map((level) => level.origin.scheme).reverse();
  const merged = configurations.map(({ schemes = {}, ...rest }) => {
    const tables = fromInnermost.map(
      (scheme) => Object.entries(schemes).find(([key]) => key.toLowerCase() === scheme)?.[1],
    );
    return { ...rest, schemes: { [origin.scheme]: Object.assign({}, ...tables) } };
  });
  return [{ ...location.innermost.origin, scheme: origin.scheme }, merged];
}

/**
 * Drops a nested protocol's `borrowsChunks`. A download whose chunks are borrowed is never drained to free its
 * connection, and that may be the one that the put on INNER is waiting for.
 */
export function withoutBorrowing(protocol: NetworkProtocol): NetworkProtocol {
  return protocol.traits?.borrowsChunks
    ? { ...protocol, traits: { ...protocol.traits, borrowsChunks: false } }
    : protocol;
}
