import type { Command, Option } from "commander";
import { UsageError } from "../exit.ts";
import type { Invocation } from "../invocation.ts";

/** The allowed values of a command's first argument, for the commands that have a fixed set. */
const CHOICES: Record<string, string> = { jobs: "follow cancel retry", completion: "bash zsh" };

const flagsOf = (options: readonly Option[]): string[] =>
  options.flatMap(({ short, long }) => [short ?? [], long ?? []].flat());
const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** The shell code that both scripts share. It finds the command among `before`, and sets `flags` and `choices` for it. */
function lookUp(program: Command): string {
  const all = [program, ...program.commands].flatMap(({ options }) => options);
  const valued = [...new Set(flagsOf(all.filter(({ required }) => required)))];
  const cases = program.commands.map(
    (command) =>
      `    ${command.name()}) flags=${quoted(flagsOf(command.options).join(" "))} choices=${quoted(CHOICES[command.name()] ?? "")} ;;`,
  );
  return `  local word name= flags= choices= is_value= count=0
  for word in "\${before[@]}"; do
    if [[ -n $is_value ]]; then is_value=; continue; fi
    case $word in
      ${valued.join("|")}) is_value=1 ;;
      -*) ;;
      *) if [[ -z $name ]]; then name=$word; else count=1; fi ;;
    esac
  done
  case $name in
    '') choices=${quoted(program.commands.map((command) => command.name()).join(" "))} ;;
${cases.join("\n")}
  esac
  flags="$flags ${flagsOf(program.options).join(" ")} --help"
  if [[ $current == -* ]]; then choices=$flags; elif [[ $count == 1 ]]; then choices=; fi
  if [[ -n $is_value ]]; then choices=; fi`;
}

const SCRIPTS: Record<string, (shared: string) => string> = {
  // Bash splits a word at each colon, so the words are taken from the line itself.
  bash: (shared) => `_urlop() {
  local current=$2 line=\${COMP_LINE:0:COMP_POINT} before
  read -ra before <<< "\${line% *}"
  before=("\${before[@]:1}")
${shared}
  COMPREPLY=($(compgen -W "$choices" -- "$current"))
}
complete -o default -F _urlop urlop`,

  zsh: (shared) => `#compdef urlop
_urlop() {
  local current=$PREFIX
  local -a before
  before=(\${words[2,CURRENT-1]})
${shared}
  if [[ -n $choices ]]; then compadd -- \${=choices}; else _files; fi
}
if [[ \${funcstack[1]} == _urlop ]]; then _urlop "$@"; else compdef _urlop urlop; fi`,
};

/** Prints a script that completes commands, flags and local paths. It is made from the program, so it is never stale. */
export async function completion({ output }: Invocation, program: Command, shell: string): Promise<number> {
  if (!Object.hasOwn(SCRIPTS, shell)) throw new UsageError("completion takes bash or zsh");
  output.print(SCRIPTS[shell]?.(lookUp(program)) ?? "");
  return 0;
}
