import { type AccessOptions, type Endpoint, type Found, failureAt, toUrlError, UrlError } from "@urlop/core";
import type { TransferEvent } from "@urlop/transfer";
import { type Item, planEnd, type Run, withRun } from "@urlop/transfer/engine";
import { LAST_STEPS, type Later, type Spec, type StoredBatch, type StoredTask, type Task, VERSION } from "../format.ts";
import type { Counts } from "../redis/jobs.ts";
import { cut, toBatches } from "./batches.ts";
import { type Step, takeStep } from "./steps.ts";

/** All that a task adds to its job. */
export interface Report {
  counts: Partial<Counts>;
  facts: { target?: string; sourceEmpty?: string };
  successors: StoredTask[];
  later: Partial<Later>;
  failures: UrlError[];
  warnings: string[];
  /** What happened to each file. It goes to whoever is following, and is not stored. */
  events: TransferEvent[];
  /** No other task could do better, as with a wrong password, so the job ends. */
  isFatal: boolean;
}

/** What a task is done with. */
export interface Means extends Pick<Step, "known" | "later"> {
  access: AccessOptions;
  /** Throws for a local path that the worker may not touch. */
  checkPath(path: string): void;
  signal: AbortSignal;
  onProgress(counts: Partial<Counts>): void;
}

/** The report of a task that could not be begun. */
export function refused(error: unknown): Report {
  return {
    counts: { failed: 1 },
    facts: {},
    successors: [],
    later: {},
    failures: [toUrlError(error)],
    warnings: [],
    events: [],
    isFatal: true,
  };
}

/** Runs the transfer engine on one task. */
export async function perform(spec: Spec, task: Task, means: Means): Promise<Report> {
  const { access, signal, known, later } = means;
  const indexes = "batch" in task ? [task.batch.source] : [...spec.from.keys()];
  const plans = [spec.to, ...indexes.map((index) => spec.from[index])].map((url) => {
    if (url === undefined) throw new UrlError("Parse", "a task names a source that its job does not have");
    const plan = planEnd(url, access);
    const { location } = plan.url;
    try {
      if (location.origin.scheme === "file") means.checkPath(location.path);
    } catch (error) {
      throw failureAt(location, toUrlError(error));
    }
    return { ...plan, client: { knowsHost: task.kind !== "start" } };
  });

  const report: Report = { ...refused(undefined), counts: {}, failures: [] };
  const emit = (event: TransferEvent): void => {
    if (event.type === "progress") {
      const { bytesDone, bytesResumed, filesDone } = event;
      means.onProgress(Object.assign(report.counts, { bytesDone, bytesResumed, filesDone }));
    } else if (event.type === "warning") report.warnings.push(event.message);
    else if (event.type !== "failed") report.events.push(event);
  };
  await withRun(spec.type, plans, spec.options, { signal, emit }, async (run, sources) => {
    const places = new Map(sources.map((source, at) => [source, indexes[at] as number]));
    const sourceAt = (index: number): Endpoint => sources["batch" in task ? 0 : index] as Endpoint;
    const step: Step = { run, sources, sourceAt, known, later, found: { directories: [], files: [] } };
    const left: Pick<Later, "extras" | "attributes"> = { extras: [], attributes: [] };
    run.elsewhere = {
      extra: (extra) => void left.extras.push(storedExtra(extra)),
      attributes: ({ path }, { modified, permissions }) =>
        void left.attributes.push({ to: path, modified: modified?.getTime(), permissions }),
    };
    await takeStep(step, task);
    signal.throwIfAborted();

    const stored = (items: Item[]): StoredBatch[] => toBatches(items, (source) => places.get(source) as number);
    report.successors = successorsOf(spec, task, step.found, stored);
    report.later = {
      ...left,
      orphans: run.orphans.map(storedExtra),
      blocked: stored(run.blocked),
      clashes: stored(run.clashes.map(({ item }) => item)),
    };
    report.facts = {
      target: report.successors.length > 0 ? step.found.target : undefined,
      sourceEmpty: task.kind === "directory" && run.isSourceEmpty ? "1" : undefined,
    };
    report.failures = run.tally.summary.failures;
    report.isFatal = run.signal.aborted;
    report.counts = countsOf(run, task, step.found, report.counts);
  });
  return report;
}

function storedExtra({ location, path, type }: Found): Later["extras"][number] {
  return { to: location.path, path, type };
}

function successorsOf(
  { options }: Spec,
  { job, kind }: Task,
  found: Step["found"],
  stored: (items: Item[]) => StoredBatch[],
): StoredTask[] {
  const header = { version: VERSION, job } as const;
  const isDue = {
    clashes: true,
    deletions: options.delete,
    replacements: options.delete,
    attributes: options.preserve,
  };
  const at = LAST_STEPS.indexOf(kind as never);
  const next = at < 0 ? undefined : LAST_STEPS.slice(at + 1).find((step) => isDue[step]);
  return [
    ...stored(found.files)
      .flatMap((batch) => [...cut(batch)])
      .map((batch): StoredTask => ({ ...header, kind: "files", batch })),
    ...found.directories
      .flatMap((item) => stored([item]))
      .map((batch): StoredTask => ({ ...header, kind: "directory", batch })),
    ...(next ? [{ ...header, kind: next }] : []),
  ];
}

function countsOf(run: Run, task: Task, found: Step["found"], progress: Partial<Counts>): Partial<Counts> {
  const { files, bytes, directories, unchanged, skipped, deleted, failures } = run.tally.summary;
  const planned = found.files.map(({ info }) => info.size);
  // A batch's files were counted into the totals when they were listed. What they came to now takes the place of that.
  const replaced = task.kind === "files" ? task.batch.entries.map(({ size }) => size) : [];
  const sum = (sizes: (number | undefined)[]): number => sizes.reduce((total: number, size = 0) => total + size, 0);
  const unknown = (sizes: (number | undefined)[]): number => sizes.filter((size) => size === undefined).length;
  return {
    ...progress,
    files,
    bytes,
    directories,
    unchanged,
    skipped,
    deleted,
    failed: failures.length,
    filesPlanned: planned.length - replaced.length + (progress.filesDone ?? 0),
    bytesPlanned: sum(planned) - sum(replaced) + (progress.bytesDone ?? 0),
    unsized: unknown(planned) - unknown(replaced),
    walks: found.directories.length - Number(task.kind === "start" || task.kind === "directory"),
  };
}
