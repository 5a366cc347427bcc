import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { type Bench, demand, demandBytes, demandCode, eventually, noise, type Rule } from "../bench.ts";

const allEnded = (bench: Bench, what: string): Promise<void> =>
  eventually(() => bench.spy.running > 0 && `${what} is still running; it must end when its signal aborts`);

/** The rules for stopping, back-pressure, working side by side, and letting go. */
export const conductRules: Rule[] = [
  {
    says: "a get that is stopped midway ends, and the next works",
    needs: ["get"],
    async check(bench) {
      const { path, bytes } = await bench.sample(bench.largeSize / 8);
      const get = bench.at.get(path);
      get.subscribe(({ type }) => type === "data" && get.stop());
      await (bytes.length > 0 ? demandCode(get, "a stopped get", "Stopped") : get);
      await allEnded(bench, "the stopped get");
      demandBytes(await bench.at.get(path), bytes, "the file, read after a stop,");
    },
  },
  {
    says: "a put that is stopped or whose source fails ends, and the next works",
    needs: ["put", "get"],
    async check(bench) {
      for (const way of ["Stopped", "Failed"] as const) {
        async function* source(): AsyncGenerator<Uint8Array> {
          yield noise(100_000);
          if (way === "Failed") throw new Error("the source failed");
          put.stop();
          yield noise(100_000);
        }
        const put = bench.at.put(bench.path("broken"), source());
        await demandCode(put, "the put", way);
        await allEnded(bench, "the put");
        demand(
          !bench.spy.hasSwallowed,
          "the put reported success although its data had failed; let that error through",
        );
      }
      const { path, bytes } = await bench.sample(1000);
      demandBytes(await bench.at.get(path), bytes, "a file that was put after a stop");
    },
  },
  {
    says: "a get takes no more from the network than its reader can hold",
    needs: ["get"],
    async check(bench) {
      const { path, bytes } = await bench.sample(bench.largeSize);
      const before = bench.spy.bytesRead;
      const stream = bench.at.read(path);
      await once(stream, "readable");
      // Nothing signals that a plugin has stopped reading, so it is watched until its sockets have gone quiet.
      for (let last = -1; last !== bench.spy.bytesRead; await sleep(100)) last = bench.spy.bytesRead;
      const taken = bench.spy.bytesRead - before;
      demand(
        taken < Math.max(bytes.length * 0.75, 4 * 1024 * 1024),
        `it took in ${taken} of ${bytes.length} bytes while its reader waited`,
      );
      demandBytes(await buffer(stream), bytes, "the file, read after a wait,");
    },
  },
  {
    says: "gets that run side by side each give their own bytes",
    needs: ["get"],
    async check(bench) {
      const { path, bytes } = await bench.sample(200_000);
      const many = bench.operator({ concurrency: 6 });
      for (const got of await Promise.all(Array.from({ length: 12 }, () => many.get(path))))
        demandBytes(got, bytes, "one of several gets");
    },
  },
  {
    says: "puts that run side by side, or are fed by a get, each store their own bytes",
    needs: ["put", "get"],
    async check(bench) {
      const files = Array.from({ length: 12 }, (_, at) => ({
        path: bench.path(`${at}`),
        bytes: noise(600_000, `${at}`),
      }));
      const many = bench.operator({ concurrency: 6 });
      await Promise.all(files.map(({ path, bytes }) => many.put(path, bytes)));
      const single = bench.operator({ connections: 1 });
      await single.put(bench.path("1"), single.read(bench.path("0")));
      files[1] = { path: bench.path("1"), bytes: noise(600_000, "0") };
      for (const { path, bytes } of files) demandBytes(await bench.at.get(path), bytes, "one of several files");
    },
  },
  {
    says: "an idle connection does not keep the process alive, and a busy one does",
    needs: ["get"],
    async check(bench) {
      const { path } = await bench.sample(10);
      await bench.at.get(path);
      await eventually(
        () =>
          bench.spy.referenced.length > 0 &&
          `it holds ${bench.spy.referenced.join(", ")} while idle; pass ref and unref on`,
      );
      await bench.at.get(path);
      demand(
        !bench.spy.wasUnreferenced,
        "a request began with none of its sockets referenced, so the process could end under it; pass ref on",
      );
    },
  },
];
