import type { Built } from "./built.ts";

/** What a command takes. */
export interface CommandSyntax {
  /** As in the help: `<url>` is required, `[id]` is optional, and `...` repeats. */
  arguments: string[];
  /** Such as `-r, --recursive`, or `--queue <url>` for one that takes a value. */
  flags: string[];
}

/** The left column of the sections of a help text whose titles match. */
function terms(help: string, title: RegExp): string[] {
  return help
    .split("\n\n")
    .filter((section) => title.test(section))
    .flatMap((section) => section.match(/(?<=^ {2})\S+(?: \S+)*/gm) ?? []);
}

/** Reads each command's syntax from `--help`. The key `urlop` has the flags that all take, which `inherit` adds to each. */
export function readCommands(built: Built, home: string, { inherit = false } = {}): Record<string, CommandSyntax> {
  const help = built.run(["--help"], home);
  const commands: Record<string, CommandSyntax> = { urlop: { arguments: [], flags: terms(help, /^Options:/) } };
  for (const term of terms(help, /^Commands:/)) {
    const [names = "", ...words] = term.split(" ");
    for (const name of names.split("|")) {
      const own = name === "help" ? "" : built.run([name, "--help"], home);
      const flags = terms(own, inherit ? /^(Global )?Options:/ : /^Options:/);
      commands[name] = { arguments: words.filter((word) => word !== "[options]"), flags };
    }
  }
  return commands;
}
