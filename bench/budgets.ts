import { fileURLToPath } from "node:url";
import { CLIENTS } from "./clients.ts";
import { clearEnds, describeLoad, LOCAL, type Load, makeLoad, SERVED } from "./files.ts";
import { NEAR } from "./network.ts";
import { run, urlop } from "./processes.ts";
import { copying } from "./races.ts";
import type { Measure, Row } from "./report.ts";
import { type Protocol, portOf } from "./servers.ts";

const AS_LIBRARY = fileURLToPath(new URL("as-library.mjs", import.meta.url));

function within(value: number, most: number, unit: string): Row {
  return {
    figure: `${value.toFixed(1)} ${unit}`,
    against: `a budget of ${most} ${unit}`,
    ratio: value / most,
    target: 1,
  };
}

/** One checked copy from a server, or from the same disk, with its time and the most memory that it held. */
async function fetched(protocol: Protocol | "local", load: Load): Promise<{ seconds: number; mebibytes: number }> {
  clearEnds();
  const { after } = copying(`${SERVED}/from`, `${LOCAL}/to`, load);
  const command =
    protocol === "local"
      ? urlop("cp", "-r", `${SERVED}/from`, `${LOCAL}/to`)
      : CLIENTS.urlop({ protocol, host: NEAR, verb: "get", isTree: "files" in load });
  const { seconds, stderr } = await run(["/usr/bin/time", "--format=%M", ...command]);
  after("urlop");
  return { seconds, mebibytes: Number(stderr.trim().split("\n").at(-1)) / 1024 };
}

function memory(protocol: Protocol | "local", load: Load, most: number): Measure {
  return {
    name: `memory, ${protocol}, ${describeLoad(load)}`,
    take: async () => within((await fetched(protocol, load)).mebibytes, most, "MiB"),
  };
}

function growth(protocol: Protocol | "local", small: Load, large: Load): Measure {
  return {
    name: `growth, ${protocol}, ${describeLoad(small)} to ${describeLoad(large)}`,
    async take() {
      const { seconds } = await fetched(protocol, small);
      return within((await fetched(protocol, large)).seconds / seconds, 12, "times");
    },
  };
}

function stall(protocol: Protocol | "local"): Measure {
  return {
    name: `library stall, ${protocol}`,
    async take() {
      makeLoad(`${SERVED}/from`, { files: 5000 });
      makeLoad(`${SERVED}/from/large`, { mebibytes: 512 });
      const site = protocol === "local" ? "" : `${protocol}://root@${NEAR}:${portOf(protocol, NEAR)}`;
      const from = protocol === "ftp" ? `${site.replace("root@", "")}/pub/from` : `${site}${SERVED}/from`;
      const { stdout } = await run([process.execPath, AS_LIBRARY, "stall", from, `${LOCAL}/to`]);
      await run(["diff", "-rq", `${SERVED}/from`, `${LOCAL}/to`]);
      return within(Number(stdout), 50, "ms");
    },
  };
}

function overhead(operation: string): Measure {
  return {
    name: `library overhead, mem: ${operation}`,
    take: async () => within(Number((await run([process.execPath, AS_LIBRARY, operation])).stdout), 50, "µs"),
  };
}

/** What has a limit of its own, and no peer. */
export const BUDGETS: Measure[] = [
  memory("ftp", { mebibytes: 2048 }, 150),
  memory("sftp", { mebibytes: 2048 }, 150),
  memory("local", { files: 50_000 }, 250),
  memory("sftp", { files: 50_000 }, 250),
  growth("ftp", { mebibytes: 100 }, { mebibytes: 1000 }),
  growth("local", { files: 5000 }, { files: 50_000 }),
  ...(["local", "ftp", "sftp"] as const).map(stall),
  ...["stat", "get", "put"].map(overhead),
];
