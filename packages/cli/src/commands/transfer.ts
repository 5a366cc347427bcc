import { fstatSync } from "node:fs";
import {
  type CopyOptions,
  check as checkTrees,
  copy,
  move,
  type SyncOptions,
  sync as syncTrees,
} from "@urlop/builtins";
import { Endpoint } from "@urlop/builtins/internal";
import { UsageError } from "../exit.ts";
import { parseFileList } from "../files/file-list.ts";
import { readText } from "../files/read.ts";
import { accessOptions, type Invocation } from "../invocation.ts";
import { type FollowFlags, follow } from "./follow.ts";
import { cat } from "./inspect.ts";
import { submit } from "./queue.ts";
import { checkNotStdin } from "./redirection.ts";

/** The flags of the four commands, as commander names them. */
export interface TransferFlags
  extends FollowFlags,
    Omit<CopyOptions & SyncOptions, `${string}.${string}` | "noClobber" | "inPlace"> {
  clobber?: boolean;
  inplace?: boolean;
  filesFrom?: string;
  queue?: string;
  detach?: boolean;
}

/** The options of a transfer. A queued one has no settings, and outlives Ctrl-C. */
function optionsFor(
  invocation: Invocation,
  { clobber, inplace, json, filesFrom, queue, detach, ...same }: TransferFlags,
): CopyOptions & SyncOptions {
  const { filters, signal } = invocation;
  if (detach && queue === undefined) throw new UsageError("--detach goes only with --queue");
  const local = queue === undefined && { ...accessOptions(invocation), signal };
  return { ...same, ...local, filters, noClobber: clobber === false || undefined, inPlace: inplace };
}

/** The label of the progress bar. It is only the file's name, since the URL as typed may hold a password. */
function labelFor(invocation: Invocation, sources: string[]): string {
  const [only, ...more] = sources;
  return only === undefined || more.length > 0 ? "" : Endpoint.parse(only, accessOptions(invocation)).location.name;
}

function split(command: string, paths: string[], least: number): [sources: string[], target: string] {
  if (paths.length < least) throw new UsageError(`${command} needs a source and a target; see urlop ${command} --help`);
  // `sftp://host/~` means the home's contents, as a root does. A local folder named ~ would invite a disastrous rm.
  return [paths.slice(0, -1).map((path) => path.replace(/^(sftp:\/\/[^/]*\/~)\/?$/i, "$1/.")), paths.at(-1) as string];
}

function refuseDash(command: string, paths: string[]): void {
  if (paths.includes("-"))
    throw new UsageError(`- stands for stdin or stdout, which ${command} cannot take here; a file of that name is ./-`);
}

export async function cp(invocation: Invocation, paths: string[], flags: TransferFlags): Promise<number> {
  const { filesFrom } = flags;
  const [named, given] = split("cp", paths, filesFrom === undefined ? 2 : 1);
  // Opening /dev/stdout by name would truncate a file that the shell opened for appending.
  const target = given === "/dev/stdout" ? "-" : given;
  const options: CopyOptions = {
    ...optionsFor(invocation, flags),
    recursive: flags.recursive ?? false,
    parents: false,
  };
  const listed =
    filesFrom === undefined ? undefined : parseFileList(await readText(filesFrom, "the list of files"), filesFrom);
  if (listed && named.length > 1)
    throw new UsageError("with --files-from, cp takes a target, or one source directory and a target");
  const sources = listed && named.length === 0 ? listed : named;

  const { queue } = flags;
  if (queue !== undefined) refuseDash("a queued copy", [...sources, target]);
  if (sources.length === 1 && sources[0] === "-" && target !== "-" && !listed) {
    // Node reads a directory on stdin as if it were empty.
    if (fstatSync(0).isDirectory()) throw new UsageError("standard input is a directory");
    if (flags.inplace) checkNotStdin(invocation, target);
    const isTyped = process.stdin.isTTY === true;
    return follow(
      { ...invocation, quiet: invocation.quiet || isTyped },
      copy(process.stdin, target, options),
      "stdin",
      flags,
    );
  }
  refuseDash("cp", sources);
  if (target === "-" && (flags.dryRun || flags.json || sources !== (listed ?? named)))
    throw new UsageError("a copy to stdout takes no --dry-run, --json or source directory");
  if (target === "-") return cat(invocation, sources);
  // With --files-from the target is always a directory, even if the list has one name.
  const to = listed && !/[/\\]$/.test(target) ? `${target}/` : target;
  const label = labelFor(invocation, sources);
  const files = sources === listed ? undefined : listed;
  const all = { ...options, files, parents: listed !== undefined };
  if (queue !== undefined) return submit(invocation, { ...flags, queue }, (jobs) => jobs.copy(sources, to, all));
  return follow(invocation, copy(sources, to, all), label, flags);
}

export async function mv(invocation: Invocation, paths: string[], flags: TransferFlags): Promise<number> {
  const [sources, target] = split("mv", paths, 2);
  refuseDash("mv", paths);
  const label = labelFor(invocation, sources);
  return follow(invocation, move(sources, target, { ...optionsFor(invocation, flags), parents: false }), label, flags);
}

export async function sync(invocation: Invocation, from: string, to: string, flags: TransferFlags): Promise<number> {
  refuseDash("sync", [from, to]);
  const [{ queue }, options] = [flags, optionsFor(invocation, flags)];
  if (queue !== undefined) return submit(invocation, { ...flags, queue }, (jobs) => jobs.sync(from, to, options));
  const label = labelFor(invocation, [from]);
  return follow(invocation, syncTrees(from, to, options), label, flags);
}

export async function check(invocation: Invocation, from: string, to: string, flags: TransferFlags): Promise<number> {
  refuseDash("check", [from, to]);
  return follow(invocation, checkTrees(from, to, optionsFor(invocation, flags)), "", flags);
}
