// What urlop costs an app before it does anything, beside ssh2-sftp-client.
import fs from "node:fs";
import { join } from "node:path";
import { countPackages, npm, pack } from "../scripts/npm.ts";
import { type Command, FOLDER } from "./processes.ts";
import { compare } from "./races.ts";
import type { Measure } from "./report.ts";

const PEER = "ssh2-sftp-client";
const MOST_PACKAGES = 45;

/** Installs each of the two in a project of its own. It needs the registry, so it runs outside the namespaces. */
export function installBoth(folder: string): void {
  for (const [name, spec] of [
    ["urlop", pack(folder)],
    [PEER, PEER],
  ] as const) {
    const project = join(folder, "installed", name);
    fs.mkdirSync(project, { recursive: true });
    fs.writeFileSync(join(project, "package.json"), "{}");
    fs.writeFileSync(join(project, "import.mjs"), `import "${name}";`);
    fs.writeFileSync(join(project, "require.cjs"), `require("${name}");`);
    npm(project, "install", spec);
  }
}

const projectOf = (name: string): string => join(FOLDER, "installed", name);

const packages: Measure = {
  name: "weight, packages installed",
  async take() {
    const [own, peer] = [countPackages(projectOf("urlop")), countPackages(projectOf(PEER))];
    const against = `a budget of ${MOST_PACKAGES}; ${PEER} has ${peer}`;
    return { figure: `${own}`, against, ratio: own / MOST_PACKAGES, target: 1 };
  },
};

function loading(how: string, file: string): Measure {
  return {
    name: `weight, time to ${how}`,
    async take() {
      const commands = ["urlop", PEER].map((name): [string, Command] => [
        name,
        [process.execPath, join(projectOf(name), file)],
      ]);
      return { ...(await compare(commands, { rounds: 61 })), target: 1 };
    },
  };
}

export const WEIGHT: Measure[] = [packages, loading("import", "import.mjs"), loading("require", "require.cjs")];
