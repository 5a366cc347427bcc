import { constants } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { defaultRegistry, type Settings } from "@urlop/builtins";
import { settingMeantBy, toUrlError } from "@urlop/builtins/internal";
import { CommanderError } from "commander";
import { maskPasswords } from "./arguments.ts";
import { credentialProvider, netrcOfUser, terminalPrompt } from "./credentials.ts";
import { EXIT, exitCodeFor, UsageError } from "./exit.ts";
import { loadConfig } from "./files/config.ts";
import type { Invocation } from "./invocation.ts";
import { loadPlugin } from "./plugins.ts";
import { type GlobalFlags, type Parsed, parse } from "./program.ts";
import { environmentSettings, readNamedSetting } from "./settings.ts";
import { showLog } from "./terminal/log.ts";
import { Output } from "./terminal/output.ts";
import { rewordFor } from "./wording.ts";

/** How long an interrupted command gets to close its files and clear up. */
const WIND_DOWN_MS = 500;
/** How long the servers get to answer QUIT. The work is done by then, so the command barely waits. */
const QUIT_WAIT_MS = 20;

/** Runs a command line to its end, and gives the exit code. */
export async function run(words: string[]): Promise<number> {
  const output = new Output();
  const prompt = terminalPrompt(output);
  const netrc = netrcOfUser(output);
  const registry = defaultRegistry.createChild({
    prompt,
    credentials: credentialProvider(netrc, prompt),
    // Nothing else runs in this process, so it may block on a disk that is quick.
    settings: { ...environmentSettings(), "file.blocking": true, "http.redirectLogin": (origin: URL) => netrc(origin) },
  });
  registry.keepRefusalsFor(Number.POSITIVE_INFINITY);
  const controller = new AbortController();
  let drain: (() => void) | undefined;
  const claimTermination = (): Promise<void> =>
    new Promise((resolve) => {
      drain = resolve;
    });
  const isClaimed = (): boolean => {
    const claimed = drain;
    drain = undefined;
    claimed?.();
    return claimed !== undefined;
  };
  const interrupted = watchForInterruption(controller, output, isClaimed);
  const { signal } = controller;

  const work = async (): Promise<number> => {
    const parsed = parseOrExplain(words);
    if (typeof parsed === "number") return parsed;
    output.reword = rewordFor(parsed.command, registry);
    for (const name of parsed.flags.plugins) await loadPlugin(name, registry);
    registry.configure({ settings: await loadConfig(parsed.flags.config, registry) });
    const top: Invocation = {
      registry,
      settings: {},
      filters: [],
      quiet: false,
      verbose: false,
      output,
      signal,
      claimTermination,
    };
    const invocation = withFlags(top, parsed.flags);
    let current = invocation;
    registry.log$.subscribe((entry) => showLog(current, entry));
    const runLine = async (lineWords: string[]): Promise<number> => {
      const inner = parseOrExplain(lineWords);
      if (typeof inner === "number") return inner;
      if (inner.flags.config !== undefined || inner.flags.plugins.length > 0)
        throw new UsageError("--config and --plugin go on the batch command, not on one of its lines");
      output.reword = rewordFor(inner.command, registry);
      current = withFlags(invocation, inner.flags);
      return inner.action(current);
    };
    return parsed.action({ ...invocation, runLine });
  };

  const finished = work().catch((error: unknown) => {
    if (!signal.aborted) output.error(error);
    return exitCodeFor(error);
  });
  const code = await Promise.race([finished, interrupted.then(() => sleep(WIND_DOWN_MS, 0))]);
  output.status();
  await Promise.race([registry.close(), sleep(QUIT_WAIT_MS)]);
  await Promise.race([output.flush(), interrupted]);
  return signal.aborted ? interrupted : code;
}

/** Resolves with the exit code if the command is cut short: by a signal, or by stdout failing. */
function watchForInterruption(controller: AbortController, output: Output, isClaimed: () => boolean): Promise<number> {
  return new Promise((resolve) => {
    const end = (code: number): void => {
      resolve(code);
      controller.abort();
    };
    process.on("SIGINT", () => end(128 + constants.signals.SIGINT));
    process.on("SIGTERM", () => isClaimed() || end(128 + constants.signals.SIGTERM));
    process.stderr.on("error", () => {});
    process.stdout.on("error", (error: NodeJS.ErrnoException) => {
      // A closed pipe, as from `head`, is no failure, unless it cuts short a command that does more than print.
      if (error.code !== "EPIPE") output.warn(`cannot write to stdout: ${toUrlError(error).message}`);
      end(error.code === "EPIPE" && !output.hasSideEffects ? EXIT.done : EXIT.failed);
    });
    process.once("beforeExit", () => {
      output.warn("a plugin is waiting for something that can never happen");
      end(EXIT.failed);
    });
    process.on("uncaughtException", (error) => {
      output.error(error);
      end(EXIT.failed);
    });
  });
}

/** Parses the arguments. It returns an exit code instead if commander has handled them, as it does `--help`. */
function parseOrExplain(words: string[]): Parsed | number {
  try {
    return parse(words);
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return EXIT.done;
    if (error.code === "commander.help") return EXIT.usage;
    const problem = maskPasswords(error.message)
      .replace(/^error: /, "")
      .replace(/(unknown option '[^=']*)=.*'/s, "$1'")
      .replace(/\n\(Did/, " (did");
    throw new UsageError(`${problem.replace(/\.$/, "")}; see urlop --help`);
  }
}

function withFlags(base: Invocation, flags: GlobalFlags): Invocation {
  return {
    ...base,
    settings: { ...base.settings, ...settingsFrom(flags, base) },
    filters: [...flags.filters, ...base.filters],
    quiet: flags.quiet ?? base.quiet,
    verbose: flags.verbose ?? base.verbose,
  };
}

function settingsFrom({ settings, filters }: GlobalFlags, { registry, output }: Invocation): Settings {
  if (filters.some((rule) => /^\/*$/.test(Object.values(rule).join(""))))
    throw new UsageError("--include and --exclude need a glob, such as '*.txt'");
  const used: [string, unknown][] = [];
  for (const [name, value] of settings.map(([key, text]) => readNamedSetting(key, text, registry))) {
    // For a name such as ftps.mode, the library would give a process warning that points into the command's own code.
    const meant = name.includes(".") ? settingMeantBy(name, registry) : undefined;
    if (meant) output.warn(`ignoring the unknown setting ${name}; did you mean ${meant}?`);
    else used.push([name, value]);
  }
  return Object.fromEntries(used);
}
