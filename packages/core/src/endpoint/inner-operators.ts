import { amendError, UrlError } from "../error.ts";
import { UrlOperator } from "../operator/operator.ts";
import type { InnerAccess, Nesting } from "../pool/connection.ts";
import type { LogEntry } from "../protocol/index.ts";
import { settingsIn } from "../settings/cascade.ts";
import { levelsOf, withInnerLogin } from "../url/inner-login.ts";
import { MAX_NESTING } from "../url/nested.ts";
import type { ParsedUrl } from "../url/parse.ts";
import { type AccessOptions, Endpoint } from "./endpoint.ts";

/** What the pool needs for a nested URL, or nothing for a plain one. */
export function nestingOf({ inner, depth = 0 }: ParsedUrl, options: AccessOptions): Nesting | undefined {
  if (!inner) return undefined;
  const secrets = levelsOf(inner).flatMap(({ location, password }) => [
    location.identity,
    location.origin.link?.rawPath,
    password,
  ]);
  return {
    // With the depth in the key, a plugin that opens its own URL gets another instance, and does not wait for itself.
    key: [depth, ...secrets, ...Object.entries(settingsIn(options)).flat()],
    createAccess: (onLog) => innerAccess(inner, options, depth, onLog),
  };
}

/** Makes `inner` and `open` for one instance of a nested protocol. `options` and `depth` are its caller's. */
function innerAccess(
  inner: ParsedUrl,
  options: AccessOptions,
  depth: number,
  onLog: (entry: LogEntry) => void,
): InnerAccess {
  const { href, isRoot } = inner.location;
  const operators = new Set<UrlOperator>();
  let isClosed = false;

  function parse(url: string | URL): ParsedUrl {
    // A root ends in a slash already, so `${inner}/x` has two, which FTP would take for an absolute path.
    const hasTwoSlashes = isRoot && typeof url === "string" && url.startsWith(`${href}/`);
    const parsed = Endpoint.parse(hasTwoSlashes ? href + url.slice(href.length + 1) : url, options);
    if (depth + levelsOf(parsed).length > MAX_NESTING) {
      throw new UrlError(
        "LimitExceeded",
        `URLs are nested more than ${MAX_NESTING} deep; does a plugin open its own scheme?`,
      );
    }
    return { ...withInnerLogin(parsed, inner), depth: depth + 1 };
  }

  function open(url: string | URL): UrlOperator {
    if (isClosed) throw new UrlError("Failed", "open was called after the protocol's instance had closed");
    // The instance's requests are independent of each other, and the pool already limits the connections.
    const operator = new UrlOperator(
      url,
      { ...options, concurrency: Number.POSITIVE_INFINITY },
      { target: parse(url) },
    );
    operators.add(operator);
    operator.log$.subscribe({
      // Connection 0 is the operator's own line about a failure, which the plugin may have expected.
      next: (entry) => entry.connection !== 0 && onLog(entry),
      complete: () => operators.delete(operator),
    });
    return operator;
  }

  async function close(): Promise<void> {
    isClosed = true;
    for (const operator of operators) operator.stop();
    await Promise.all([...operators].map((operator) => operator.close()));
  }

  return { context: { inner: href, open }, close };
}

/** An error from an inner operator, less the URL and the operation, which the caller knows as those of the nested URL. */
export function asOuterError(error: UrlError): UrlError {
  return amendError(error, { url: undefined, operation: undefined });
}
