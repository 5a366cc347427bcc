import { type RecursiveOptions, UrlError } from "@urlop/core";

/** Refuses an option that a command lacks. The operator has some, such as `dryRun`, whose neglect would destroy data. */
export function checkOptionNames(options: object | undefined, known: readonly string[]): void {
  const [unknown] =
    Object.entries(options ?? {}).find(([name, value]) => value !== undefined && !known.includes(name)) ?? [];
  if (unknown)
    throw new UrlError("Parse", `the option ${unknown} is not valid here; the options are ${known.join(", ")}`);
}

/** Whether a removal is recursive. Text such as "false" must not remove a tree. */
export function isRecursive(options: RecursiveOptions | undefined): boolean {
  const recursive = options?.recursive ?? false;
  if (typeof recursive !== "boolean") throw new UrlError("Parse", "the option recursive must be true or false");
  if (recursive) checkOptionNames(options, ["recursive", "signal"]);
  return recursive;
}
