import type { LogEntry } from "@urlop/builtins";
import type { Invocation } from "../invocation.ts";

const MARKS = { command: ">", reply: "<", info: "*", error: "!" };

/** A line of `-v`. The number tells apart the connections that run side by side. */
function logLine({ level, message, connection }: LogEntry): string {
  return `${connection ? `[${connection}] ` : ""}${MARKS[level]} ${message}`;
}

/** Shows all of a connection's log with `-v`, and otherwise each of its warnings once. */
export function showLog({ output, verbose, quiet }: Invocation, entry: LogEntry): void {
  const { level, url } = entry;
  // Commands and replies are what went over the wire, and are shown as they were.
  const message = level === "command" || level === "reply" ? entry.message : output.reword(entry.message);
  if (verbose) output.say(logLine({ ...entry, message }));
  else if (level === "error" && !quiet) output.warnOnce(`${url}: ${message}`);
}
