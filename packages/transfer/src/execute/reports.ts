import { failureAt, UrlError, type UrlInfo } from "@urlop/core";
import type { Action, Report } from "../decide/actions.ts";
import type { SourcePair } from "../pair.ts";
import type { Run } from "../run.ts";

const REPORTS = new Set<Action["kind"]>(["unchanged", "skip", "differs", "warn", "refuse", "fail", "note", "defer"]);

export function isReport(action: Action): action is Report {
  return REPORTS.has(action.kind);
}

/** Applies an action that needs no I/O to the run's tally, findings or deferred work. */
export function applyReport(run: Run, report: Report): void {
  const { tally } = run;
  switch (report.kind) {
    case "unchanged":
      tally.summary.unchanged++;
      break;
    case "skip":
      tally.skipped(report.pair.path, run.sourceOf(report.pair).location.href, report.reason);
      break;
    case "differs":
      tally.differs(report.path, report.reason);
      break;
    case "warn":
      tally.warn(`${report.pair ? run.sourceOf(report.pair).location : ""}${report.message}`);
      break;
    case "refuse": {
      const { location } = report.side === "source" ? run.sourceOf(report.pair) : run.targetOf(report.pair);
      tally.failed(failureAt(location, new UrlError(report.code, report.message)));
      break;
    }
    case "fail":
      tally.failed(report.error);
      break;
    case "note":
      Object.assign(run.findings, report.findings);
      break;
    case "defer":
      (run.deferred[report.list] as unknown[]).push(report.item);
  }
}

/** Counts an entry as copied, of which `moved` bytes were sent this time. */
export function recordCopied(
  run: Run,
  pair: SourcePair,
  moved: number,
  copy: Pick<UrlInfo, "type" | "size"> = pair.source,
): void {
  const [from, to] = [run.sourceOf(pair).location.href, run.targetOf(pair).location.href];
  run.tally.copied(pair.path, from, to, copy, moved);
}
