import { UrlError } from "@urlop/builtins";
import { Endpoint, hasCode, pathFilter } from "@urlop/builtins/internal";
import { accessOptions, forEachUrl, type Invocation, operatorFor } from "../invocation.ts";

export function mkdir(invocation: Invocation, urls: string[], { parents }: { parents?: boolean }): Promise<number> {
  return forEachUrl(invocation, urls, async (url) =>
    operatorFor(invocation, url).mkdir("", { recursive: parents, signal: invocation.signal }),
  );
}

export async function rm(
  invocation: Invocation,
  urls: string[],
  { recursive, force }: { recursive?: boolean; force?: boolean },
): Promise<number> {
  const { filters, signal, output, quiet } = invocation;
  // A sole operand is never filtered: it is what the user asked for.
  const isIncluded = urls.length > 1 && filters.length > 0 ? await pathFilter(filters) : undefined;
  return forEachUrl(invocation, urls, async (url) => {
    const { location, ending } = Endpoint.parse(url, accessOptions(invocation));
    // An unset variable in `rm -r ftp://host/$DIR` must not empty the whole account.
    if (location.isRoot || ending === "dot" || (location.origin.scheme === "sftp" && location.path === "/~"))
      throw new UrlError("Failed", `${location}: refusing to remove a root, a home, . or ..; name what is in it`);
    const operator = operatorFor(invocation, url);
    try {
      const isDirectory = (ending || isIncluded) && (await operator.stat("", { signal })).type === "directory";
      if (ending && !isDirectory)
        throw new UrlError("Failed", `${location}: is not a directory; leave out the last slash`);
      if (isIncluded?.(location.name, isDirectory === true) !== false)
        await operator.remove("", { recursive, filters, signal });
      else if (!quiet) output.warn(`skipped ${location}: the filters leave it out`);
    } catch (error) {
      if (force && hasCode(error, "NotFound")) return;
      if (recursive || !hasCode(error, "NotEmpty")) throw error;
      throw new UrlError(
        "NotEmpty",
        `${location}: is a directory, and not empty; -r removes it with all that is in it`,
      );
    }
  });
}
