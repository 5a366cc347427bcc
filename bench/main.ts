import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { parseArgs } from "node:util";
import { fetchPackages } from "../scripts/debian.ts";
import { BUDGETS } from "./budgets.ts";
import { clearEnds } from "./files.ts";
import { startNetwork } from "./network.ts";
import { RACES } from "./races.ts";
import { cellsOf, save } from "./report.ts";
import { startServers } from "./servers.ts";
import { TRICKS } from "./tricks.ts";
import { installBoth, WEIGHT } from "./weight.ts";
import { WORKERS } from "./workers.ts";

const TOOLS = [
  "lftp",
  "rclone",
  "curl",
  "openssh-server",
  "openssh-client",
  "openssl",
  "iproute2",
  "gcc",
  "libc6-dev",
  "time",
];

const { values, positionals } = parseArgs({ options: { save: { type: "boolean" } }, allowPositionals: true });
const all = [...RACES, ...WEIGHT, ...BUDGETS, ...WORKERS, ...TRICKS];
const chosen = all.filter(({ name }) => positionals.every((word) => name.split(/,? /).includes(word)));
if (chosen.length === 0) throw new Error(`No work has all those words:\n${all.map(({ name }) => name).join("\n")}`);

/** Runs this script again in namespaces of its own, so that no packet leaves and no server outlives it. */
function enterNamespaces(): number {
  fetchPackages("benchmark", ["vsftpd", "apache2-bin", "redis-server", "redis-tools"], TOOLS);
  const folder = fs.mkdtempSync("/dev/shm/urlop-bench-");
  fs.chmodSync(folder, 0o755);
  if (chosen.some((measure) => WEIGHT.includes(measure))) installBoth(folder);
  // Ctrl-C reaches the child too, and the folder is then still to be removed.
  process.on("SIGINT", () => {});
  const again = [process.execPath, ...process.execArgv, ...process.argv.slice(1)];
  const { status } = spawnSync("unshare", ["--net", "--pid", "--kill-child", "--mount-proc", ...again], {
    stdio: "inherit",
    env: { ...process.env, URLOP_BENCH: folder.split("-").at(-1) },
  });
  fs.rmSync(folder, { recursive: true });
  return status ?? 1;
}

async function measure(): Promise<number> {
  process.on("SIGINT", () => process.exit(130));
  clearEnds();
  await startNetwork();
  await startServers();
  const order = all.map(({ name }) => name);
  for (const { name, take } of chosen) {
    const cells = cellsOf(name, await take());
    console.log(`${name}: ${cells[1]}${cells[2] && ` against ${cells[2]}: ratio ${cells[3]}, target ${cells[4]}`}`);
    if (values.save) save(order, cells);
    clearEnds();
  }
  return 0;
}

process.exit(process.env.URLOP_BENCH ? await measure() : enterNamespaces());
