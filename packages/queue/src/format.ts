// What is stored in Redis. docs/queue.md describes it, and a change here needs a new version and a migration.
import { UrlError } from "@urlop/core";
import * as v from "valibot";

export const VERSION = 1;

const amount = v.pipe(v.number(), v.minValue(0));
const flag = v.optional(v.boolean());
const text = v.optional(v.string());
const name = v.pipe(v.string(), v.regex(/^(?!\.\.?$)[^/\0]+$/));
const path = v.pipe(v.string(), v.regex(/^\/[^\0]*$/));
const type = v.picklist(["file", "directory", "symlink", "other"]);
const time = v.optional(
  v.pipe(
    v.number(),
    v.transform((ms) => new Date(ms)),
  ),
);

const Facts = v.object({
  type,
  size: v.optional(amount),
  modified: time,
  timePrecision: v.optional(amount),
  version: text,
  permissions: v.optional(amount),
  linkTarget: text,
});

/** One source entry, and the target's entry for it at the time of the listing. */
const Entry = v.object({
  ...Facts.entries,
  /** Empty at a root. */
  name: v.union([name, v.literal("")]),
  as: v.optional(v.union([name, v.literal("")])),
  existing: v.optional(Facts),
  partials: v.optional(v.nullable(v.array(v.object({ name, type })))),
  glob: text,
  contentsOnly: flag,
});

/** Entries that lie in one directory of a source, and go to one directory of the target. */
const Batch = v.object({
  source: amount,
  from: path,
  to: path,
  /** Missing for the top directory itself. */
  below: text,
  depth: amount,
  realPaths: v.optional(v.array(v.string())),
  entries: v.array(Entry),
});

const Extra = v.object({ to: path, path: v.string(), type });

export const DEFERRED = {
  clashes: Batch,
  extras: Extra,
  orphans: Extra,
  blocked: Batch,
  attributes: v.object({ to: path, modified: time, permissions: v.optional(amount) }),
};

export const Options = v.strictObject({
  filters: v.optional(
    v.array(v.union([v.strictObject({ include: v.string() }), v.strictObject({ exclude: v.string() })])),
  ),
  files: v.optional(v.array(v.string())),
  timeWindow: v.optional(amount),
  maxDelete: v.optional(amount),
  ...v.entriesFromList(
    [
      "recursive",
      "parents",
      "followLinks",
      "preserve",
      "noClobber",
      "update",
      "sizeOnly",
      "checksum",
      "inPlace",
      "growing",
      "dryRun",
      "delete",
      "force",
    ],
    flag,
  ),
});

export const Spec = v.object({
  version: v.literal(VERSION),
  type: v.picklist(["copy", "sync"]),
  from: v.array(v.string()),
  to: v.string(),
  options: Options,
});

const header = { version: v.literal(VERSION), job: v.string() };

export const Task = v.variant("kind", [
  v.object({ ...header, kind: v.picklist(["start", "attributes", "clashes", "deletions", "replacements"]) }),
  v.object({ ...header, kind: v.picklist(["directory", "files"]), batch: Batch }),
]);

export type Spec = v.InferOutput<typeof Spec>;
export type Task = v.InferOutput<typeof Task>;
export type Batch = v.InferOutput<typeof Batch>;
export type Facts = v.InferOutput<typeof Facts>;
export type StoredTask = v.InferInput<typeof Task>;
export type StoredBatch = v.InferInput<typeof Batch>;
export type StoredFacts = v.InferInput<typeof Facts>;
export type DeferredKind = keyof typeof DEFERRED;
export type Deferred = { [Kind in DeferredKind]: v.InferInput<(typeof DEFERRED)[Kind]>[] };
export type ReadDeferred<Kind extends DeferredKind> = v.InferOutput<(typeof DEFERRED)[Kind]>;

/** Checks something that was read from Redis, as a value or as JSON. `what` names it in the error. */
export function read<Schema extends v.GenericSchema>(
  schema: Schema,
  stored: unknown,
  what: string,
): v.InferOutput<Schema> {
  const value = typeof stored === "string" ? v.safeParse(v.pipe(v.string(), v.parseJson()), stored).output : stored;
  const { success, output, issues } = v.safeParse(schema, value, { abortEarly: true });
  if (success) return output;
  const { version } = Object(value);
  if (typeof version === "number" && version > VERSION)
    throw new UrlError(
      "Unsupported",
      `${what} has version ${version}, and this urlop knows only ${VERSION}; upgrade it, and retry the job`,
    );
  throw new UrlError(
    "Parse",
    `${what} in Redis is not valid${v.getDotPath(issues[0]) ? `, at ${v.getDotPath(issues[0])}` : ""}`,
  );
}
