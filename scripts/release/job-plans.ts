import type { Job, JobQueue } from "urlop/queue";
import type { NoiseFile } from "./noise.ts";
import type { Tree } from "./tree.ts";

/** A job for a release to begin, and the moments at which to capture it. */
export interface JobPlan {
  name: string;
  tree: Tree;
  submit(queue: JobQueue, root: string): Job;
  /** In order. Each is the kinds of all the tasks that are pending, `cut` for the middle of `noise`, or `failed`. */
  stops: string[];
  /** A remote source, whose partial has the same name on every machine. */
  noise?: NoiseFile;
  /** The name of a file that cannot be read until the job has failed. */
  unreadable?: string;
  /** Whether the job keeps exact modes and the times of directories. */
  preserves?: boolean;
}

const at = (day: number): number => Date.UTC(2024, 0, day);
const file = (text: string, day: number, mode = "644"): Tree[string] => ({ text, mode, modified: at(day) });
const directory = (day: number, mode = "755"): Tree[string] => ({ directory: true, mode, modified: at(day) });

// A file of up to 1 MiB is resumed only from a partial that its listing showed.
const NOISE: NoiseFile = { url: "noise://host/large.bin", size: 2_000_001, modified: at(1) };

const FOLDERS: Tree = {
  from: directory(1),
  "from/a.txt": file("a", 2),
  "from/b.log": file("b", 3),
  "from/dir": directory(4),
  "from/dir/c.bin": file("c", 5),
  "from/dir/deep": directory(6),
  "from/dir/deep/d.bin": file("d", 7),
};

/** Between them these leave every kind of task pending, and fill every list that the last steps read. */
export const JOB_PLANS: JobPlan[] = [
  {
    name: "sync",
    tree: {
      from: directory(1),
      "from/CLASH": file("upper", 2),
      "from/clash": file("lower", 3),
      "from/changed": file("new text", 4, "600"),
      "from/link": { link: "same" },
      "from/same": file("same", 5),
      "from/skip.tmp": file("excluded", 6),
      "from/sub": directory(7, "750"),
      "from/sub/new": file("new", 8, "755"),
      "from/was-directory": file("now a file", 9),
      "from/was-file": directory(10, "700"),
      "from/was-file/inner": file("inner", 11),
      to: directory(12),
      "to/changed": file("old", 13),
      "to/extra": directory(14),
      "to/extra/file": file("extra", 15),
      "to/gone.0123456789abcdef.partial": file("orphan", 16),
      "to/keep.tmp": file("excluded", 17),
      "to/same": file("same", 5),
      "to/was-directory": directory(18),
      "to/was-directory/file": file("in the way", 19),
      "to/was-file": file("in the way", 20),
    },
    submit: (queue, root) =>
      queue.sync(`${root}/from`, `${root}/to`, {
        delete: true,
        preserve: true,
        maxDelete: 10,
        filters: [{ exclude: "*.tmp" }],
      }),
    stops: ["start", "directory", "directory and files", "clashes", "deletions", "replacements", "attributes"],
    preserves: true,
  },
  {
    name: "copy-glob-and-contents",
    tree: { ...FOLDERS, to: directory(8) },
    submit: (queue, root) => queue.copy([`file://${root}/from/*.txt`, `${root}/from/dir/.`], `${root}/to`),
    stops: ["start", "directory", "directory and files"],
  },
  {
    name: "copy-large-file",
    tree: { to: directory(1) },
    submit: (queue, root) => queue.copy(NOISE.url, `${root}/to/renamed.bin`),
    stops: ["cut"],
    noise: NOISE,
  },
  {
    // The target is missing at first, so a retry that forgot that would copy into to/from.
    name: "copy-retried",
    tree: FOLDERS,
    submit: (queue, root) => queue.copy(`${root}/from`, `${root}/to`, { update: true, followLinks: true }),
    stops: ["failed"],
    unreadable: "c.bin",
  },
];
