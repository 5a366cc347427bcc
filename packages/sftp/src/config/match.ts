import { BlockList, isIP } from "node:net";
import { networkInterfaces } from "node:os";
import { UrlError } from "urlop/plugin";
import { type Hop, optionOf } from "./hop.ts";
import { fitsHostList, fitsPatterns } from "./patterns.ts";
import { exitStatusOf, sshRelease } from "./programs.ts";
import { assertOwnCommands, type Source } from "./sources.ts";
import { argumentsOf, type Line, lineError, placeOf } from "./syntax.ts";
import { localUser } from "./system.ts";
import { expandCommand } from "./tokens.ts";

/** Whether a section applies. An error means that this cannot be told, and is thrown if the section turns out to matter. */
export type Verdict = boolean | UrlError;

/** One condition of a `Match` line. */
export interface Criterion {
  name: string;
  isNegated: boolean;
  argument: string;
}

/** What a `Match` line is tested against. */
export interface MatchContext {
  /** The hop as far as the config has been read. */
  hop: Hop;
  isFinal: boolean;
  source: Source;
  mayRunPrograms: boolean;
  signal: AbortSignal;
}

const WITHOUT_ARGUMENT = ["all", "canonical", "final"];
const WITH_PROGRAM = ["exec", "version"];

/** Reads a `Match` line. An argument follows its criterion after spaces or `=`. */
export function criteriaOf(line: Line): Criterion[] {
  const words = argumentsOf(line).reverse();
  const criteria: Criterion[] = [];
  while (words.length > 0) {
    const [, negation, word = "", joined] = /^(!?)([^=]*)(?:=(.*))?$/s.exec(words.pop() ?? "") ?? [];
    const name = word.toLowerCase();
    if (words.at(-1) === "=") words.pop();
    const argument = WITHOUT_ARGUMENT.includes(name) ? "" : joined || (words.pop() ?? joined);
    if (argument === undefined) throw lineError(line, `Match ${name} needs an argument`);
    criteria.push({ name, isNegated: negation === "!", argument });
  }
  if (criteria.length === 0) throw lineError(line, "Match needs a criterion");
  return criteria;
}

/** Tests a `Match` line. No program is run for a line that another of its criteria rules out. */
export async function verdictOn(line: Line, context: MatchContext): Promise<Verdict> {
  const runsProgram = ({ name }: Criterion): number => Number(WITH_PROGRAM.includes(name));
  let doubt: UrlError | undefined;
  for (const criterion of criteriaOf(line).sort((a, b) => runsProgram(a) - runsProgram(b))) {
    if (doubt && runsProgram(criterion)) break;
    const result = await (runsProgram(criterion) ? askProgram : test)(criterion, line, context);
    if (typeof result !== "boolean") doubt ??= result;
    else if (result === criterion.isNegated) return false;
  }
  return doubt ?? true;
}

function test({ name, argument }: Criterion, line: Line, { hop, isFinal }: MatchContext): Verdict {
  const fits = (value: string): boolean => fitsPatterns(value, argument.split(","));
  switch (name) {
    case "all":
      return true;
    case "canonical":
    case "final":
      return isFinal;
    case "host":
      return fitsHostList(hop.host, argument);
    case "originalhost":
      return fitsHostList(hop.alias, argument);
    case "user":
      return fits(hop.user);
    case "localuser":
      return fits(localUser());
    case "tagged": {
      const tag = optionOf(hop, "tag");
      return tag ? fits(tag) : argument === "";
    }
    // These two are what `sftp` asks of ssh.
    case "command":
      return fits("sftp");
    case "sessiontype":
      return fits("subsystem");
    case "localnetwork":
      return isOnNetwork(argument, line);
    default:
      return lineError(line, `Match has the unknown criterion ${JSON.stringify(name)}`);
  }
}

async function askProgram({ name, argument }: Criterion, line: Line, context: MatchContext): Promise<Verdict> {
  const { hop, source, mayRunPrograms, signal } = context;
  const unable = (why: string): UrlError =>
    new UrlError("Unsupported", `${placeOf(line)}: Match ${name} decides how ${hop.alias} is reached, ${why}`);
  if (!mayRunPrograms) return unable("and needs a program to be run; the setting sftp.transport=auto allows that");
  if (name === "version") {
    const release = await sshRelease(signal);
    return release ? fitsPatterns(release, argument.split(",")) : unable("but OpenSSH is not installed");
  }
  let command: string;
  try {
    await assertOwnCommands(source);
    // Here alone, `%k` falls back to the host after `HostName`.
    command = expandCommand(argument, { ...hop, options: new Map([["hostkeyalias", [hop.host]], ...hop.options]) });
  } catch (error) {
    if (error instanceof UrlError) return error;
    throw error;
  }
  const status = await exitStatusOf(command, signal).catch((error: Error) => {
    signal.throwIfAborted();
    throw lineError(line, `cannot run the command of Match exec: ${error.message}`);
  });
  if (status === null) throw lineError(line, "the command of Match exec was killed");
  return status === 0;
}

function isOnNetwork(list: string, line: Line): Verdict {
  const familyOf = (address: string): "ipv4" | "ipv6" => (isIP(address) === 4 ? "ipv4" : "ipv6");
  const networks = { ipv4: new BlockList(), ipv6: new BlockList() };
  for (const network of list.split(",")) {
    const [, address = "", bits] = /^([^/]*)(?:\/(\d+))?$/.exec(network) ?? [];
    const family = familyOf(address);
    const width = family === "ipv4" ? 32 : 128;
    if (!isIP(address) || Number(bits) > width) return lineError(line, `${JSON.stringify(network)} is not a network`);
    networks[family].addSubnet(address, Number(bits ?? width), family);
  }
  return Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .some(({ address }) => networks[familyOf(address)].check(address, familyOf(address)));
}
