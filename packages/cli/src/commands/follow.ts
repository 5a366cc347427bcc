import type { OperationEvent, Transfer, TransferEvent, TransferSummary, UrlError } from "@urlop/builtins";
import { EXIT, exitCodeFor } from "../exit.ts";
import type { Invocation } from "../invocation.ts";
import { type BarState, RateMeter, renderBar } from "../terminal/bar.ts";
import { jsonLine, printable } from "../terminal/text.ts";
import { counted, formatBytes, formatSeconds } from "../terminal/units.ts";
import { type Reword, rewordWarning } from "../wording.ts";

const REDRAW_MS = 200;

type Event = OperationEvent<TransferSummary, TransferEvent>;

export interface FollowFlags {
  json?: boolean;
  dryRun?: boolean;
}

function plainError({ code, message, url, detail }: UrlError, reword: Reword): object {
  return { code, message: reword(message, { url, detail }), url, detail };
}

function plainSummary(summary: TransferSummary, reword: Reword): object {
  return { ...summary, failures: summary.failures.map((error) => plainError(error, reword)) };
}

/** An event with the command's flags in its text. An error is reworded when it is printed. */
function reworded(event: Event, reword: Reword): Event {
  if (event.type === "skipped") return { ...event, reason: reword(event.reason) };
  return event.type === "warning" ? { ...event, message: rewordWarning(reword, event.message) } : event;
}

/** Shows a transfer's progress and events, and returns its exit code. */
export async function follow(
  invocation: Invocation,
  transfer: Transfer,
  label: string,
  flags: FollowFlags,
): Promise<number> {
  const { output, quiet, signal } = invocation;
  const { reword } = output;
  output.hasSideEffects ||= !flags.dryRun;
  const startedAt = performance.now();
  const failures: UrlError[] = [];
  const state: BarState = { label, bytesDone: 0, filesDone: 0 };
  const meter = new RateMeter();
  let moved = 0;
  transfer.subscribe((event) => {
    if (event.type === "failed") failures.push(event.error);
    if (event.type === "progress") {
      Object.assign(state, event);
      moved = event.bytesDone - event.bytesResumed;
    }
    if (flags.json) output.print(jsonLine(jsonOf(reworded(event, reword), reword)));
    else report(invocation, reworded(event, reword), flags);
  });

  const isShown = output.isTerminal && !quiet && !flags.json && !flags.dryRun && transfer.type !== "check";
  const draw = (): void =>
    output.status(renderBar({ ...state, rate: meter.measure(moved, performance.now()) }, output.width));
  const timer = isShown ? setInterval(draw, REDRAW_MS) : undefined;
  const outcome = await transfer.then(
    (summary) => ({ summary, error: undefined }),
    (error: UrlError & { summary?: TransferSummary }) => ({ summary: error.summary, error }),
  );
  clearInterval(timer);
  output.status();

  const { summary, error } = outcome;
  for (const failure of failures) output.error(failure);
  if (error && flags.json)
    output.print(
      jsonLine({ type: "error", error: plainError(error, reword), result: summary && plainSummary(summary, reword) }),
    );
  signal.throwIfAborted();
  if (!summary) throw error;
  const didWork = summary.files + summary.directories + summary.unchanged + summary.deleted > 0;
  if (error ? didWork && !quiet && transfer.type !== "check" : isShown)
    output.say(summaryLine(summary, transfer.type, (performance.now() - startedAt) / 1000, flags));
  if (!error) return summary.differences.length > 0 ? EXIT.failed : EXIT.done;
  // An invalid name inside a tree is a failure, and not a usage error.
  return didWork && exitCodeFor(error) === EXIT.usage ? EXIT.failed : exitCodeFor(error);
}

function jsonOf(event: Event, reword: Reword): object {
  if (event.type === "failed") return { type: "failed", error: plainError(event.error, reword) };
  return event.type === "done" ? { type: "done", result: plainSummary(event.result, reword) } : event;
}

function report({ output, quiet, verbose }: Invocation, event: Event, { dryRun }: FollowFlags): void {
  const step = (verb: string, path: string): void => {
    if (dryRun) output.print(`${verb.padEnd(8)}${printable(path || ".")}`);
    else if (verbose) output.say(`${verb.padEnd(8)}${path || "."}`);
  };
  if (event.type === "copied") step("copy", event.path);
  else if (event.type === "created") step("mkdir", event.path);
  else if (event.type === "deleted") step("delete", event.path);
  else if (event.type === "differs") output.print(`${event.reason.padEnd(8)}${printable(event.path)}`);
  else if (event.type === "skipped" && !quiet) output.warn(`skipped ${event.path}: ${event.reason}`);
  // The warning that deletions were skipped explains a failure, so it is printed even with -q.
  else if (event.type === "warning" && (!quiet || event.message.startsWith("nothing was deleted")))
    output.warn(event.message);
}

function summaryLine(summary: TransferSummary, type: string, seconds: number, { dryRun }: FollowFlags): string {
  const { files, bytes, unchanged, skipped, deleted, failures } = summary;
  const verb = dryRun ? "to copy" : type === "move" ? "moved" : "copied";
  const speed =
    bytes > 0 && !dryRun
      ? ` (${formatBytes(bytes)} in ${formatSeconds(seconds)}, ${formatBytes(bytes / seconds)}/s)`
      : "";
  const others = Object.entries({ unchanged, deleted, skipped, failed: failures.length }).filter(
    ([, count]) => count > 0,
  );
  return [`${counted(files, "file")} ${verb}${speed}`, ...others.map(([what, count]) => `${count} ${what}`)].join(", ");
}
