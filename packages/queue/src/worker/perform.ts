import { type AccessOptions, failureAt, toUrlError, UrlError } from "@urlop/core";
import type { TransferEvent } from "@urlop/transfer";
import * as engine from "@urlop/transfer/engine";
import {
  type Deferred,
  type DeferredKind,
  type ReadDeferred,
  type Spec,
  type StoredBatch,
  type StoredTask,
  type Task,
  VERSION,
} from "../format.ts";
import type { Counts } from "../redis/jobs.ts";
import { splitBatch, toBatches, toPairs } from "./batches.ts";

/** All that a task adds to its job. */
export interface TaskResult {
  counts: Partial<Counts>;
  facts: { target?: string; sourceEmpty?: string };
  successors: StoredTask[];
  deferred: Partial<Deferred>;
  failures: UrlError[];
  warnings: string[];
  /** What happened to each file. It goes to whoever is following, and is not stored. */
  events: TransferEvent[];
  /** The failure would hit every other task too, as a wrong password would, so the job ends. */
  isFatal: boolean;
}

/** What a task needs from its worker and its job. */
export interface TaskContext {
  /** What the job's earlier tasks found. */
  findings: engine.Findings;
  /** Reads one list of the work that earlier tasks deferred. */
  deferred<Kind extends DeferredKind>(kind: Kind): Promise<ReadDeferred<Kind>[]>;
  /** An earlier run of this task may have left partials that its batch does not know of. */
  isRerun: boolean;
  access: AccessOptions;
  /** Throws for a local path that the worker may not touch. */
  checkPath(path: string): void;
  signal: AbortSignal;
  onProgress(counts: Partial<Counts>): void;
}

/** The result of a task that could not be started. It ends the job. */
export function fatalResult(error: unknown): TaskResult {
  return {
    counts: { failed: 1 },
    facts: {},
    successors: [],
    deferred: {},
    failures: [toUrlError(error)],
    warnings: [],
    events: [],
    isFatal: true,
  };
}

/** Runs the transfer engine on one task. */
export async function perform(spec: Spec, task: Task, context: TaskContext): Promise<TaskResult> {
  const { signal } = context;
  const plan = (url: string | undefined): ReturnType<typeof engine.planEnd> => {
    if (url === undefined) throw new UrlError("Parse", "a task names a source that its job does not have");
    const planned = engine.planEnd(url, context.access);
    const { location } = planned.url;
    try {
      if (location.innermost.origin.scheme === "file") context.checkPath(location.innermost.path);
    } catch (error) {
      throw failureAt(location, toUrlError(error));
    }
    return { ...planned, client: { knowsHost: task.kind !== "start" } };
  };
  // A batch needs only its own source opened.
  const indexes = "batch" in task ? [task.batch.source] : [...spec.from.keys()];
  const request = {
    mode: spec.type,
    options: spec.options,
    target: plan(spec.to),
    sources: indexes.map((index) => plan(spec.from[index])),
  };

  const [progress, warnings, events]: [Partial<Counts>, string[], TransferEvent[]] = [{}, [], []];
  const emit = (event: TransferEvent): void => {
    if (event.type === "progress") {
      const { bytesDone, bytesResumed, filesDone } = event;
      context.onProgress(Object.assign(progress, { bytesDone, bytesResumed, filesDone }));
    } else if (event.type === "warning") warnings.push(event.message);
    else if (event.type !== "failed") events.push(event);
  };
  const outcome = await engine.runTask(request, await engineTask(task, context), context.findings, { signal, emit });
  signal.throwIfAborted();

  const stored = (pairs: readonly engine.SourcePair[]): StoredBatch[] =>
    toBatches(pairs, (end) => indexes[end] as number);
  const { deferred, findings, summary, isFatal } = outcome;
  const successors = successorsOf(task, outcome, stored);
  return {
    counts: countsOf(task, outcome, progress),
    facts: {
      target: task.kind === "start" && successors.length > 0 ? findings.target : undefined,
      sourceEmpty: findings.isSourceEmpty ? "1" : undefined,
    },
    successors,
    deferred: {
      clashes: stored(deferred.clashes),
      extras: deferred.extras,
      orphans: deferred.orphans,
      blocked: stored(deferred.blocked),
      attributes: deferred.attributes.map(({ to, attributes: { modified, permissions } }) => ({
        to,
        modified: modified?.getTime(),
        permissions,
      })),
    },
    failures: summary.failures,
    warnings,
    events,
    isFatal,
  };
}

/** Converts a stored task to the engine's form. */
async function engineTask(task: Task, { deferred, isRerun }: TaskContext): Promise<engine.Task> {
  if ("batch" in task) {
    const pairs = toPairs(task.batch, 0);
    return { kind: task.kind, pairs: isRerun ? pairs.map((pair) => ({ ...pair, partials: undefined })) : pairs };
  }
  if (task.kind === "start") return { kind: "start" };
  const lists: Partial<engine.Deferred> = {};
  for (const list of engine.listsReadBy(task.kind)) {
    if (list === "extras" || list === "orphans") lists[list] = await deferred(list);
    if (list === "clashes" || list === "blocked")
      lists[list] = (await deferred(list)).flatMap((batch) => toPairs(batch, batch.source));
    if (list === "attributes")
      lists[list] = (await deferred(list)).map(({ to, ...attributes }) => ({ to, attributes }));
  }
  return { kind: task.kind, deferred: lists };
}

function successorsOf(
  { job }: Task,
  { files, directories, next }: engine.Outcome,
  stored: (pairs: readonly engine.SourcePair[]) => StoredBatch[],
): StoredTask[] {
  const header = { version: VERSION, job } as const;
  return [
    ...stored(files)
      .flatMap((batch) => [...splitBatch(batch)])
      .map((batch): StoredTask => ({ ...header, kind: "files", batch })),
    ...directories
      .flatMap((pair) => stored([pair]))
      .map((batch): StoredTask => ({ ...header, kind: "directory", batch })),
    ...(next ? [{ ...header, kind: next }] : []),
  ];
}

function countsOf(task: Task, outcome: engine.Outcome, progress: Partial<Counts>): Partial<Counts> {
  const { files, bytes, directories, unchanged, skipped, deleted, failures } = outcome.summary;
  const planned = outcome.files.map(({ source }) => source.size);
  // A batch's files were added to the totals when they were listed. Replace those estimates with the real amounts.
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
    walks: outcome.directories.length - Number(task.kind === "start" || task.kind === "directory"),
  };
}
