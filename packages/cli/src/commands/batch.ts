import { exitCodeFor, UsageError } from "../exit.ts";
import { readText } from "../files/read.ts";
import { splitWords } from "../files/words.ts";
import type { Invocation } from "../invocation.ts";

/** Runs a file of commands, one a line, over the same connections. It gives the first failure's exit code. */
export async function batch(
  invocation: Invocation,
  path: string,
  { keepGoing }: { keepGoing?: boolean },
): Promise<number> {
  const { output, runLine, signal } = invocation;
  if (!runLine) throw new UsageError("a batch cannot run another batch");
  const lines = (await readText(path, "the batch file")).split("\n");
  output.hasSideEffects = true;
  let first = 0;
  for (const [at, line] of lines.entries()) {
    output.context = `${path === "-" ? "standard input" : path}, line ${at + 1}: `;
    const said = output.warnings;
    let code = 0;
    try {
      const words = splitWords(line);
      if (words[0] === "urlop") words.shift();
      if (words.length > 0) code = await runLine(words);
    } catch (error) {
      signal.throwIfAborted();
      output.error(error);
      code = exitCodeFor(error);
    }
    if (code !== 0 && output.warnings === said) output.warn(`the command failed, with exit code ${code}`);
    first ||= code;
    if (first && !keepGoing) break;
  }
  output.context = "";
  return first;
}
