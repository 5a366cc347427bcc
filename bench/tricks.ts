import fs from "node:fs";
import { join } from "node:path";
import { keepBytecode } from "../scripts/build/keep-bytecode.ts";
import { CLIENTS, type Task } from "./clients.ts";
import { describeLoad, LOCAL, type Load, SERVED } from "./files.ts";
import { NEAR } from "./network.ts";
import { type Command, DIST, urlop } from "./processes.ts";
import { compare, copying } from "./races.ts";
import type { Measure } from "./report.ts";

/** Inside the project, so that the copy finds the same dependencies. */
const COPY = join(DIST, "../node_modules/.cache/urlop-without-trick");
/** A trick stays only if it saves about 5%. */
const TARGET = 0.95;

/** Copies the built command, and gives the paths of the copy's files. */
function copyCommand(): string[] {
  fs.rmSync(COPY, { recursive: true, force: true });
  fs.cpSync(join(DIST, "cli"), COPY, { recursive: true });
  return fs.readdirSync(COPY).map((name) => join(COPY, name));
}

/** Makes a copy of the command in which the function `name` returns at once. */
function disable(name: string): void {
  const head = new RegExp(`^function ${name}\\(.*\\{$`, "m");
  const chunk = copyCommand().find((path) => path.endsWith(".js") && head.test(fs.readFileSync(path, "utf8")));
  if (!chunk) throw new Error(`the built command has no function ${name}`);
  fs.writeFileSync(chunk, fs.readFileSync(chunk, "utf8").replace(head, "$& return;"));
  keepBytecode(COPY);
}

function withAndWithout(command: Command): [string, Command][] {
  const [node, , ...words] = command;
  return [
    ["urlop", command],
    ["without", [node, join(COPY, "urlop.js"), ...words]],
  ];
}

function trial(trick: string, name: string, protocol: Task["protocol"], verb: "get" | "put", load: Load): Measure {
  return {
    name: `trick, ${trick}, ${protocol} ${verb}, ${describeLoad(load)}`,
    async take() {
      disable(name);
      const commands = withAndWithout(CLIENTS.urlop({ protocol, verb, host: NEAR, isTree: false }));
      const [source, target] = verb === "put" ? [LOCAL, SERVED] : [SERVED, LOCAL];
      const course = { ...copying(`${source}/from`, `${target}/to`, load), rounds: 11 };
      return { ...(await compare(commands, course)), target: TARGET };
    },
  };
}

const bytecode: Measure = {
  name: "trick, bytecode cache, start-up",
  async take() {
    for (const path of copyCommand()) if (path.endsWith(".v8")) fs.rmSync(path);
    return { ...(await compare(withAndWithout(urlop("ls", ".")), { rounds: 61 })), target: TARGET };
  },
};

/** Each optimisation that reaches past a public interface, against the same build without it. */
export const TRICKS: Measure[] = [
  bytecode,
  trial("TLS into reused memory", "adoptOnread", "ftpes", "get", { mebibytes: 512 }),
  trial("SSH packet reuse", "recyclePackets", "sftp", "put", { mebibytes: 512 }),
  trial("SSH large reads", "largeReads", "sftp", "get", { mebibytes: 512 }),
];
