import type { UrlInfo, UrlOperator } from "@urlop/builtins";
import { hasCode, ignoreErrors } from "@urlop/builtins/internal";
import { forEachUrl, type Invocation, operatorFor } from "../invocation.ts";
import { jsonLine, printable } from "../terminal/text.ts";
import { factLines, longLines } from "./describe.ts";
import { byName, expand } from "./glob.ts";
import { safeLength } from "./redirection.ts";

export interface InspectFlags {
  long?: boolean;
  recursive?: boolean;
  json?: boolean;
  followLinks?: boolean;
}

/** Lists a directory, one file, or a glob's matches. If a listing fails, the entries read so far are printed. */
export async function ls(
  invocation: Invocation,
  url: string,
  { long, json, recursive, followLinks }: InspectFlags,
): Promise<number> {
  const { output, signal, filters } = invocation;
  const show = (entries: readonly UrlInfo[]): void => {
    const sorted = entries.toSorted(byName);
    output.print(
      (json ? sorted.map(jsonLine) : long ? longLines(sorted) : sorted.map(({ name }) => printable(name))).join("\n"),
    );
  };
  const operator = operatorFor(invocation, url);
  try {
    const itself = await operator.stat("", { signal, followLinks: true }).catch((error: unknown) => {
      if (!hasCode(error, "NotFound")) return ignoreErrors("PermissionDenied", "Unsupported")(error);
      return operator.stat("", { signal });
    });
    if (itself && itself.type !== "directory") {
      show([long || json ? await operator.stat("", { signal, followLinks }) : itself]);
      return 0;
    }
  } catch (error) {
    show((await expand(invocation, url, error)).matches);
    return 0;
  }
  const listing = operator.listChildren("", { recursive, followLinks, filters, signal, namesOnly: !long && !json });
  listing.subscribe((event) => event.type === "children" && show(event.children));
  await listing;
  return 0;
}

export async function stat(invocation: Invocation, url: string, { json, followLinks }: InspectFlags): Promise<number> {
  const info = await operatorFor(invocation, url).stat("", { followLinks, signal: invocation.signal });
  invocation.output.print(json ? jsonLine(info) : factLines(info).join("\n"));
  return 0;
}

export function cat(invocation: Invocation, urls: string[]): Promise<number> {
  const { output, signal } = invocation;
  const writeBytes = async (operator: UrlOperator, path: string): Promise<void> => {
    const length = await safeLength(invocation, operator, path);
    for await (const chunk of operator.read(path, { signal, length })) await output.writeBytes(chunk, signal);
  };
  return forEachUrl(invocation, urls, async (url) =>
    writeBytes(operatorFor(invocation, url), "").catch(async (error: unknown) => {
      const { parent, matches } = await expand(invocation, url, error);
      for (const { name, type } of matches) if (type !== "directory") await writeBytes(parent, name);
    }),
  );
}

export async function protocols(invocation: Invocation): Promise<number> {
  const schemes = invocation.registry.schemes();
  const width = Math.max(...schemes.map(({ length }) => length)) + 3;
  return forEachUrl(invocation, schemes, async (scheme) => {
    const operations = operatorFor(invocation, `${scheme}://localhost/`).supportedOperations();
    invocation.output.print(`${`${scheme}:`.padEnd(width)}${operations.join(" ")}`);
  });
}
