// The library's messages say "the option inPlace" or "the setting checkSize=false". The command shows its own flags
// instead. This works on the text alone, since a message may come from Redis or from another installed copy of urlop.
import type { ProtocolRegistry } from "@urlop/builtins";
import { percentDecode } from "@urlop/builtins/internal";
import type { Command, Option } from "commander";
import { setsOption, setsSetting } from "./flag.ts";
import { isSettable } from "./settings.ts";

/** What an error says about itself. Text that comes from these fields is the user's or the server's, and is left alone. */
export interface ErrorFields {
  url?: string;
  detail?: string;
}

/** Puts the command's flags in the place of the options and settings that a library message names. */
export type Reword = (message: string, fields?: ErrorFields) => string;

/** For "the option recursive of remove": the command that does the work of each such function. */
const COMMAND_FOR: Record<string, string> = { remove: "rm", startWorker: "worker" };
/** The options that the command takes from the environment, and not from a flag. */
const VARIABLE_FOR: Record<string, string> = { "password of JobQueue": "URLOP_QUEUE_PASSWORD" };
/** `jobs` and `worker` print the messages of these commands, so their flags stand in where a command has none of its own. */
const QUEUED_COMMANDS = ["cp", "sync"];

const START = String.raw`(?<=^|[\s(])[Tt]he `;
const END = String.raw`(?=$|\s|[,;.)]+(?:\s|$))`;
const OPTION = String.raw`option (?<option>\w+)(?: of (?<owner>remove|startWorker|JobQueue))?`;
const SETTING = String.raw`setting (?<setting>[\w+-]+(?:\.[\w+-]+)*)(?:=(?<value>\S+?)(?=$|\s|[,;)]+(?:\s|$)))?`;
/** A complaint about a value keeps the name, since the value may have come from the config file. */
const NOT_A_COMPLAINT = "(?! must be | is not valid)";
const MENTION = new RegExp(`${START}(?:${OPTION}|${SETTING})${END}${NOT_A_COMPLAINT}`, "g");

/** Text that is not the library's own: a quotation, a server's words, and the path or URL that a message is about. */
const FOREIGN_TEXT = [
  /"(?:[^"\\]|\\.)*"/g,
  /the server said: .*/g,
  /^(?:job \w+: |\d+ things failed, the first being )?(?:\/|\\\\|[a-z]:\\|[a-z][\w+.-]*:\S).*?: /gis,
];

type Span = [start: number, end: number];

function foreignSpans(message: string, { url = "", detail }: ErrorFields): Span[] {
  const spans = FOREIGN_TEXT.flatMap((pattern) =>
    [...message.matchAll(pattern)].map(({ index, 0: text }): Span => [index, index + text.length]),
  );
  // A name may come again later in the message, as part of another path.
  const names = url.split("/").flatMap((segment) => ["/", "\\"].map((slash) => slash + percentDecode(segment)));
  for (const text of detail ? [detail, ...names] : names) {
    for (let at = message.indexOf(text); at >= 0; at = message.indexOf(text, at + 1))
      spans.push([at, at + text.length]);
  }
  return spans;
}

const spelling = ({ short, long }: Option): string | undefined => short ?? long;

/** Makes the {@link Reword} for one command, from the flags that it and its program were declared with. */
export function rewordFor(command: Command, registry: ProtocolRegistry): Reword {
  const program = command.parent ?? command;
  const flagsOf = (name: string | undefined): readonly Option[] =>
    program.commands.find((each) => each.name() === name)?.options ?? [];

  function forOption(name: string, owner: string | undefined): string | undefined {
    const flags = owner
      ? flagsOf(COMMAND_FOR[owner])
      : [...command.options, ...program.options, ...QUEUED_COMMANDS.flatMap(flagsOf)];
    const flag = flags.find((each) => setsOption(each, name));
    if (!flag) return VARIABLE_FOR[`${name} of ${owner}`];
    return owner ? `urlop ${COMMAND_FOR[owner]} ${spelling(flag)}` : spelling(flag);
  }

  function forSetting(name: string, value: string | undefined): string | undefined {
    const flag = program.options.find((each) => setsSetting(each, name));
    if (flag) return value === undefined ? spelling(flag) : `${spelling(flag)} ${value}`;
    return isSettable(name, registry) ? `-o ${name}=${value ?? "…"}` : undefined;
  }

  return (message, fields = {}) => {
    let foreign: Span[] | undefined;
    return message.replace(MENTION, (mention, option, owner, setting, value, at: number) => {
      foreign ??= foreignSpans(message, fields);
      if (foreign.some(([start, end]) => start <= at && at < end)) return mention;
      const flag = option ? forOption(option, owner) : forSetting(setting, value);
      // Version 0.1.0 named both, and its workers may still be running.
      return flag === undefined || message.slice(0, at).endsWith(`${flag}, or `) ? mention : flag;
    });
  };
}

/** Rewords a transfer's warning. It may hold a relative path anywhere, so only advice after a last semicolon is changed. */
export function rewordWarning(reword: Reword, message: string): string {
  const at = message.lastIndexOf("; ");
  return at < 0 ? message : message.slice(0, at) + reword(message.slice(at));
}
