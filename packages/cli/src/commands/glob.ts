import type { UrlInfo, UrlOperator } from "@urlop/builtins";
import { Endpoint, globMatcher, hasCode } from "@urlop/builtins/internal";
import { accessOptions, type Invocation, operatorFor } from "../invocation.ts";

export const byName = (a: UrlInfo, b: UrlInfo): number => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0);

/** For a URL that was not found: the entries that its last segment matches as a glob. With none, it throws the error. */
export async function expand(
  invocation: Invocation,
  url: string,
  error: unknown,
): Promise<{ parent: UrlOperator; matches: UrlInfo[] }> {
  const { location, mayBeGlob } = Endpoint.parse(url, accessOptions(invocation));
  if (!mayBeGlob || !hasCode(error, "NotFound")) throw error;
  const parent = operatorFor(invocation, url).cdUp();
  const isMatch = await globMatcher([location.name], false);
  const { filters, signal } = invocation;
  const matches = (await parent.listChildren("", { filters, signal })).filter(({ name }) => isMatch(name)).sort(byName);
  if (matches.length === 0) throw error;
  return { parent, matches };
}
