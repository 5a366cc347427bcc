// `npm start`: runs the demo, or with arguments the command, from the folder where npm was called.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const inRepository = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
const words = process.argv.slice(2);
const demo = [
  inRepository("node_modules/tsx/dist/cli.mjs"),
  "--tsconfig",
  inRepository("examples/tsconfig.json"),
  inRepository("examples/demo.ts"),
];

// Ctrl-C reaches the child too, which has its own clearing up to do.
process.on("SIGINT", () => {});
const { status } = spawnSync(
  process.execPath,
  words.length > 0 ? [inRepository("dist/cli/urlop.js"), ...words] : demo,
  {
    cwd: process.env.INIT_CWD,
    stdio: "inherit",
  },
);
process.exitCode = status ?? 1;
