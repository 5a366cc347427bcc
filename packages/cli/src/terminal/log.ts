import type { LogEntry } from "@urlop/builtins";
import type { Invocation } from "../invocation.ts";

const MARKS = { command: ">", reply: "<", info: "*", error: "!" };

/** A line of `-v`. The number tells apart the connections that run side by side. */
export function logLine({ level, message, connection }: LogEntry): string {
  return `${connection ? `[${connection}] ` : ""}${MARKS[level]} ${message}`;
}

/** Shows all of a connection's log with `-v`, and otherwise each of its warnings once. */
export function showLog({ output, verbose, quiet }: Invocation, entry: LogEntry): void {
  if (verbose) output.say(logLine(entry));
  else if (entry.level === "error" && !quiet) output.warnOnce(`${entry.url}: ${entry.message}`);
}
