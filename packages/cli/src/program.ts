import type { FilterRule } from "@urlop/builtins";
import { readSetting } from "@urlop/builtins/internal";
import { Command, InvalidArgumentError } from "commander";
import manifest from "../../../package.json" with { type: "json" };
import { batch } from "./commands/batch.ts";
import { mkdir, rm } from "./commands/change.ts";
import { completion } from "./commands/completion.ts";
import { cat, ls, protocols, stat } from "./commands/inspect.ts";
import { jobs, worker } from "./commands/queue.ts";
import { quote } from "./commands/quote.ts";
import { check, cp, mv, sync } from "./commands/transfer.ts";
import { UsageError } from "./exit.ts";
import { Flag } from "./flag.ts";
import { EXAMPLES } from "./help.ts";
import type { Invocation } from "./invocation.ts";

/** The flags that every command takes. */
export interface GlobalFlags {
  /** Each setting that a flag gave, in the order typed. */
  settings: [key: string, value: string][];
  filters: FilterRule[];
  plugins: string[];
  config?: string;
  quiet?: boolean;
  verbose?: boolean;
}

/** A parsed command line, ready to run. */
export interface Parsed {
  flags: GlobalFlags;
  /** The subcommand that was chosen, with its flags as they were declared. */
  command: Command;
  action(invocation: Invocation): Promise<number>;
}

/** Parses a command line. It throws commander's error for bad arguments, and after `--help` or `--version`. */
export function parse(words: string[]): Parsed {
  const flags: GlobalFlags = { settings: [], filters: [], plugins: [] };
  const program = new Command("urlop")
    .description("List, get, put, copy and sync anything that has a URL.")
    .version(manifest.version)
    .exitOverride()
    .configureOutput({ outputError: () => {} })
    .configureHelp({ showGlobalOptions: true })
    .addHelpText("after", EXAMPLES.urlop ?? "");
  addGlobalFlags(program, flags);

  let chosen: Omit<Parsed, "flags"> | undefined;
  const add = <Arguments extends unknown[]>(
    usage: string,
    summary: string,
    work: (invocation: Invocation, ...rest: Arguments) => Promise<number>,
  ): Command => {
    const command = program.command(usage).description(summary);
    return command.addHelpText("after", EXAMPLES[command.name()] ?? "").action((...given: unknown[]) => {
      chosen = { command, action: (invocation) => work(invocation, ...(given as Arguments)) };
    });
  };

  add("ls <url>", "list a directory", ls)
    .option("-l, --long", "show mode, owner, size and time")
    .option("-R, --recursive", "list the whole tree")
    .option(...FOLLOW_LINKS)
    .option("--json", "print one JSON object a line");
  add("stat <url>", "describe a file, directory or link", stat)
    .option(...FOLLOW_LINKS)
    .option("--json", "print one JSON object");
  add("cat <url...>", "write files to stdout", cat);
  addComparingFlags(addWritingFlags(add("cp <path...>", "copy into TO if it is a directory, else as TO", cp)))
    .usage("[options] FROM... TO")
    .option("-r, --recursive", "copy directories, with all that is in them")
    .addOption(
      new Flag("--files-from <file>", "take the sources, or the paths below FROM, from a file", { option: "files" }),
    );
  addWritingFlags(add("mv <path...>", "move; a source goes only once its copy is verified", mv)).usage(
    "[options] FROM... TO",
  );
  addComparingFlags(addWritingFlags(add("sync <from> <to>", "make TO's contents equal FROM's", sync)))
    .option("--delete", "remove what FROM does not have: last, and only if nothing failed")
    .option("--max-delete <n>", "delete nothing if more than this many would go", wholeNumber)
    .option("--force", "delete even though FROM is empty");
  addComparingFlags(add("check <from> <to>", "name what differs, and exit 1 if anything does", check));
  add("mkdir <url...>", "make directories", mkdir).addOption(
    new Flag("-p, --parents", "make the parents too, and accept one that is there", { option: "recursive" }),
  );
  add("rm <url...>", "remove files, links and empty directories", rm)
    .option("-r, --recursive", "remove whole trees")
    .option("-f, --force", "do not fail on what is not there");
  add("quote <url> <command...>", "send raw FTP commands, one an argument", quote);
  add("batch <file>", "run commands from a file, over the same connections", batch).option(
    "--keep-going",
    "go on after a line fails",
  );
  add("worker", "work on queued jobs; SIGTERM lets it finish its tasks first", worker)
    .requiredOption(...QUEUE)
    .addOption(
      new Flag("--root <dir>", "a local directory that jobs may use; it may be repeated", {
        option: "roots",
      }).argParser((root, roots: string[] = []) => [...roots, root]),
    )
    .option("--tasks <n>", "tasks at once (default: 4, or 1 under a rate limit)", wholeNumber);
  add("jobs [action] [id]", "list queued jobs, or follow, cancel or retry one", jobs)
    .usage("[options] [follow|cancel|retry ID]")
    .requiredOption(...QUEUE)
    .option(...DETACH)
    .option("--json", "print one job, or one event, a line");
  add("completion <shell>", "print the completion script for bash or zsh", (invocation, shell: string) =>
    completion(invocation, program, shell),
  );
  add("protocols", "list the schemes, and what each supports", protocols);

  for (const command of program.commands.filter((each) => /^(cp|mv|sync|check)$/.test(each.name()))) {
    command.option("--json", "print one event a line");
    if (/^(cp|sync)$/.test(command.name())) {
      command
        .option("-p, --preserve", "keep exact modes, and the times of directories")
        .option("--growing", "copy a growing file up to the size it had at the start")
        .option("--queue <url>", "have the workers of this Redis do it")
        .option(...DETACH);
    }
  }
  program.parse(words, { from: "user" });
  if (!chosen) throw new UsageError("no command was given; see urlop --help");
  const { config, quiet, verbose } = program.opts();
  return { flags: { ...flags, config, quiet, verbose }, ...chosen };
}

const QUEUE = ["--queue <url>", "the Redis that holds the jobs, such as redis://host"] as const;
const DETACH = ["--detach", "print the job's id, and do not wait for it"] as const;
const FOLLOW_LINKS = ["-L, --follow-links", "take what links lead to, rather than the links"] as const;

function addGlobalFlags(program: Command, { settings, filters, plugins }: GlobalFlags): void {
  const settingFlag = (
    flags: string,
    description: string,
    setting: string,
    read = (text: string): string => text,
  ): Flag => new Flag(flags, description, { setting }).argParser((text) => void settings.push([setting, read(text)]));
  const headers: string[] = [];
  const keyAndValue = (text: string): void => {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    if (key === undefined || value === undefined) throw new UsageError("-o takes key=value, such as -o timeout=60s");
    settings.push([key, value]);
  };
  program
    .addOption(settingFlag("--connections <n>", "the most connections to one host (default: 8)", "connections"))
    .addOption(settingFlag("--limit-rate <rate>", "bytes a second in each direction, such as 2M", "limitRate"))
    .addOption(settingFlag("--proxy <url>", "a socks5:, http:, https: or ftp: proxy", "proxy"))
    .addOption(settingFlag("--cacert <file>", "trust these authorities in place of the system's", "tls.caFile"))
    .addOption(settingFlag("-i, --identity <key>", "the private key for SFTP", "sftp.identityFile"))
    .addOption(
      settingFlag("-H, --header <line>", "a header for HTTP and WebDAV, such as 'X-Key: 1'", "http.headers", (line) => {
        headers.push(line);
        return headers.join("\n");
      }),
    )
    .option("--plugin <module>", "load protocols from a file or a package", (name) => void plugins.push(name))
    .option(
      "--include <glob>",
      "take what matches; the first rule that matches decides",
      (include) => void filters.push({ include }),
    )
    .addOption(
      new Flag("--exclude <glob>", "leave out what matches", { option: "filters" }).argParser(
        (exclude) => void filters.push({ exclude }),
      ),
    )
    .option("--config <file>", "read this config file in place of the usual one")
    .option("-o, --option <key=value>", "any setting, such as ftp.encoding=windows-1251", keyAndValue)
    .option("-q, --quiet", "print only results and errors")
    .option("-v, --verbose", "show each command and reply");
}

function addWritingFlags(command: Command): Command {
  return command
    .option("-n, --no-clobber", "never replace a file")
    .option("-u, --update", "never replace a file with an older one")
    .option("--inplace", "write straight to the real name, where renaming is not allowed")
    .option("--dry-run", "print the plan, and change nothing");
}

function addComparingFlags(command: Command): Command {
  return command
    .option(...FOLLOW_LINKS)
    .option("--checksum", "files are the same if their bytes are")
    .option("--size-only", "files are the same if their sizes are")
    .option("--time-window <time>", "times this far apart count as the same, such as 2s", duration);
}

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

function duration(text: string): unknown {
  try {
    return readSetting("", "duration", text);
  } catch {
    throw new InvalidArgumentError("It must be a time, such as 2s or 1h.");
  }
}
