import { execFileSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { urlop } from "../support/command.ts";

/** Calls the script as each shell would at the end of a line. No words means that the shell offers paths. */
const DRIVERS = {
  bash: `COMP_LINE=$LINE; COMP_POINT=\${#LINE}; _urlop urlop "\${LINE##* }"; echo "\${COMPREPLY[@]}"`,
  zsh: `words=("\${(@s: :)LINE}"); CURRENT=$#words; PREFIX=$words[-1]; compadd() { shift; echo \${(M)@:#$PREFIX*} }; _files() { }; _urlop`,
};

describe.each(["bash", "zsh"])("completion in %s", (shell) => {
  it.each([
    ["urlop s", "stat sync"],
    ["urlop -v --config x wo", "worker"],
    ["urlop sync --d", "--dry-run --delete --detach"],
    ["urlop ls --c", "--connections --cacert --config"],
    ["urlop jobs --queue redis://host:1 ", "follow cancel retry"],
    ["urlop jobs follow ", ""],
    ["urlop --config ", ""],
    ["urlop cp s", ""],
  ])("offers for %j the words %j", async (LINE, offered) => {
    const { stdout: script } = await urlop(["completion", shell]);
    const input = `compdef() { :; }\n${script}\n${DRIVERS[shell]}`;
    expect(execFileSync(shell, [], { input, env: { LINE }, encoding: "utf8" }).trim()).toBe(offered);
  });
});
