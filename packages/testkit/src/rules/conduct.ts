import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { noise } from "../data.ts";
import { demand, demandBytes, demandCode, eventually } from "../demand.ts";
import type { Rule } from "../rule.ts";
import type { TestCase } from "../test-case.ts";

const allEnded = (test: TestCase, what: string): Promise<void> =>
  eventually(() => test.spy.running > 0 && `${what} is still running; it must end when its signal aborts`);

/** The core's rules for stopping, back-pressure, and working side by side. */
export const conductRules: Rule[] = [
  {
    says: "a get that is stopped midway ends, and the next works",
    needs: ["operationGet"],
    async check(test) {
      const { path, bytes } = await test.sample(test.largeSize / 8);
      const get = test.operator.get(path);
      get.subscribe(({ type }) => type === "data" && get.stop());
      await (bytes.length > 0 ? demandCode(get, "a stopped get", "Stopped") : get);
      await allEnded(test, "the stopped get");
      demandBytes(await test.operator.get(path), bytes, "the file, read after a stop,");
    },
  },
  {
    says: "a put that is stopped or whose source fails ends, and the next works",
    needs: ["operationPut", "operationGet"],
    async check(test) {
      for (const way of ["Stopped", "Failed"] as const) {
        async function* source(): AsyncGenerator<Uint8Array> {
          yield noise(100_000);
          if (way === "Failed") throw new Error("the source failed");
          put.stop();
          yield noise(100_000);
        }
        const put = test.operator.put(test.path("broken"), source());
        await demandCode(put, "the put", way);
        await allEnded(test, "the put");
        demand(!test.spy.hasSwallowed, "the put reported success although its data had failed; let that error through");
      }
      const { path, bytes } = await test.sample(1000);
      demandBytes(await test.operator.get(path), bytes, "a file that was put after a stop");
    },
  },
  {
    says: "a get takes no more from the network than its reader can hold",
    needs: ["operationGet"],
    async check(test) {
      const { path, bytes } = await test.sample(test.largeSize);
      const before = test.spy.resources.bytesRead;
      const stream = test.operator.read(path);
      await once(stream, "readable");
      // Nothing signals that a plugin has stopped reading, so it is watched until its sockets have gone quiet.
      for (let last = -1; last !== test.spy.resources.bytesRead; await sleep(100)) last = test.spy.resources.bytesRead;
      const taken = test.spy.resources.bytesRead - before;
      demand(
        taken < Math.max(bytes.length * 0.75, 4 * 1024 * 1024),
        `it took in ${taken} of ${bytes.length} bytes while its reader waited`,
      );
      demandBytes(await buffer(stream), bytes, "the file, read after a wait,");
    },
  },
  {
    says: "gets that run side by side each give their own bytes",
    needs: ["operationGet"],
    async check(test) {
      const { path, bytes } = await test.sample(200_000);
      const many = test.newOperator({ concurrency: 6 });
      for (const got of await Promise.all(Array.from({ length: 12 }, () => many.get(path))))
        demandBytes(got, bytes, "one of several gets");
    },
  },
  {
    says: "puts that run side by side, or are fed by a get, each store their own bytes",
    needs: ["operationPut", "operationGet"],
    async check(test) {
      const files = Array.from({ length: 12 }, (_, at) => ({
        path: test.path(`${at}`),
        bytes: noise(600_000, `${at}`),
      }));
      const many = test.newOperator({ concurrency: 6 });
      await Promise.all(files.map(({ path, bytes }) => many.put(path, bytes)));
      const single = test.newOperator({ connections: 1 });
      await single.put(test.path("1"), single.read(test.path("0")));
      files[1] = { path: test.path("1"), bytes: noise(600_000, "0") };
      for (const { path, bytes } of files) demandBytes(await test.operator.get(path), bytes, "one of several files");
    },
  },
];
