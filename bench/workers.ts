import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { LOCAL, SERVED } from "./files.ts";
import { background, FOLDER, run, urlop } from "./processes.ts";
import { copying } from "./races.ts";
import type { Measure } from "./report.ts";
import { REDIS_PORT } from "./servers.ts";

const QUEUE = ["--queue", `redis://127.0.0.1:${REDIS_PORT}`];
const ENDS = [`${SERVED}/from`, `${LOCAL}/to`] as const;

/** The seconds that a submitter takes for a sync, by workers that are already waiting. */
async function syncBy(count: number, flags: string[], onReady?: () => Promise<void>): Promise<number> {
  const workers = Array.from({ length: count }, () =>
    background(urlop("worker", ...QUEUE, "--root", FOLDER, ...flags)),
  );
  await Promise.all(workers.map(({ stderr }) => stderr && once(stderr, "data")));
  await onReady?.();
  const { seconds } = await run(urlop("sync", ...QUEUE, ...ENDS));
  await Promise.all(workers.map((worker) => worker.kill() && once(worker, "close")));
  return seconds;
}

const scaling: Measure = {
  name: "workers, four at 256 KiB/s each, 3,000 files",
  async take() {
    const { before, after } = copying(...ENDS, { files: 3000 });
    const times: number[] = [];
    for (const count of [4, 1]) {
      before("urlop");
      times.push(await syncBy(count, ["--limit-rate", "256K"]));
      after("urlop");
    }
    const [four = 0, one = 0] = times;
    return {
      figure: `${four.toFixed(2)} s`,
      against: `one worker ${one.toFixed(2)} s`,
      ratio: four / one,
      target: 0.285,
    };
  },
};

function redisCost(files: number): Measure {
  return {
    name: `workers, Redis, ${files.toLocaleString("en")} files`,
    async take() {
      const { after } = copying(...ENDS, { files });
      const redis = new Redis(REDIS_PORT);
      const stat = async (name: string): Promise<number> =>
        Number(new RegExp(`^${name}:(\\d+)`, "m").exec(await redis.info())?.[1]);
      let [base, peak, commands, isRunning] = [0, 0, 0, true];
      const watch = async (): Promise<void> => {
        for (; isRunning; commands++) {
          peak = Math.max(peak, await stat("used_memory"));
          await sleep(20);
        }
      };
      await redis.flushall();
      let watching: Promise<void> | undefined;
      await syncBy(2, [], async () => {
        [base, commands] = [await stat("used_memory"), await stat("total_commands_processed")];
        watching = watch();
      });
      isRunning = false;
      await watching;
      const each = ((await stat("total_commands_processed")) - commands) / files;
      redis.disconnect();
      after("urlop");
      const memory = `${((peak - base) / 2 ** 20).toFixed(1)} MiB at most (${((peak - base) / files).toFixed(0)} B a file)`;
      return { figure: `${memory}, ${each.toFixed(1)} commands a file`, against: "" };
    },
  };
}

/** The queue. Redis counts each command inside a script too. */
export const WORKERS: Measure[] = [scaling, redisCost(10_000), redisCost(100_000)];
