import type { LogEntry } from "@urlop/builtins";

const MARKS = { command: ">", reply: "<", info: "*", error: "!" };

/** A line of `-v`. The number tells apart the connections that run side by side. */
export function logLine({ level, message, connection }: LogEntry): string {
  return `${connection ? `[${connection}] ` : ""}${MARKS[level]} ${message}`;
}
