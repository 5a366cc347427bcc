import { createHash } from "node:crypto";
import { posix } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Checksum, ignoreErrors, partialName, readListingPatiently, type UrlInfo } from "@urlop/core";
import { noise } from "../data.ts";
import { demand, demandBytes, demandCode } from "../demand.ts";
import { ANY_STAT, type Rule, Unobservable } from "../rule.ts";
import type { TestCase } from "../test-case.ts";
import { demandFileInfo, demandTime, trySetting } from "./file-info.ts";
import { AWKWARD_NAMES } from "./names.ts";

/** A version may be made from a time, which some disks keep to two seconds. */
const COARSEST_TICK_MS = 2100;

/** Demands that a resumed get gives no byte of a newer version. One from the start has nothing to join it to. */
async function demandNotJoined(test: TestCase, path: string, expected: UrlInfo, old: Buffer): Promise<void> {
  const got = await test.get(path, { expected, offset: 100 }).catch(ignoreErrors("Integrity"));
  demand(
    !got || got.equals(old.subarray(100)),
    "a resumed get that expected the old version gave the new one, and should fail with Integrity",
  );
}

/** The rules for what a protocol says about its entries. */
export const inspectionRules: Rule[] = [
  {
    says: "a stat of what is not there fails with NotFound",
    needs: [ANY_STAT],
    async check(test) {
      await demandCode(test.operator.stat(test.path("missing")), "a stat of a missing file", "NotFound");
      if (!test.has("operationStat", "operationPut")) return;
      await test.putFiles("present");
      for (const name of ["pres", "present2", "missing/below"])
        await demandCode(test.operator.stat(test.path(name)), `a stat of the missing "${name}"`, "NotFound");
    },
  },
  {
    says: "a stat finds whatever is there, and agrees with the listing",
    needs: ["operationStat", "operationPut"],
    async check(test) {
      const { endpoint, signal } = test;
      const names = [...AWKWARD_NAMES, "empty", partialName("a")].filter((name) => test.canHold(name));
      const sizeOf = (name: string): number => (name === "empty" ? 0 : name.length);
      await demandCode(test.operator.stat(test.path("empty")), "a stat of a missing file", "NotFound");
      for (const name of names) await test.put(test.path(name), noise(sizeOf(name)));
      const listed = test.has("operationListChildren") ? await test.entries() : [];
      for (const [at, name] of names.entries()) {
        const location = test.locate(test.path(name));
        const info = await endpoint.stat(location, { signal, followLinks: at % 2 === 1 });
        demandFileInfo(test, info, sizeOf(name));
        const entry = listed.find((each) => each.name === name);
        if (!entry?.modified || !info.modified) continue;
        const timePrecision = Math.max(2000, entry.timePrecision ?? 0, info.timePrecision ?? 0);
        demandTime(test, { ...entry, timePrecision }, info.modified, `the listed time of "${name}"`);
      }
      if (!test.has("operationListChildren")) return;
      for (const directory of [test.locate(test.path("empty")).parent(), endpoint.location]) {
        const { type } = await endpoint.stat(directory, { signal, followLinks: true });
        demand(type === "directory", `${directory} has entries, and is described as a ${type}`);
      }
    },
  },
  {
    says: "a stat and a listing show what another connection has changed",
    needs: [ANY_STAT, "operationPut"],
    async check(test) {
      const { observer, signal } = test;
      const path = test.path("file");
      const location = test.locate(path);
      const look = (): Promise<UrlInfo> => observer.stat(location, { signal });
      const list = async (): Promise<UrlInfo[]> =>
        (await readListingPatiently(observer, location.parent(), signal, (name) => name === location.name)).entries;
      await demandCode(look(), "a stat of a missing file", "NotFound");
      for (const size of [10, 20]) {
        await test.put(path, noise(size));
        for (const info of [await look(), ...(await list())]) demandFileInfo(test, info, size);
      }
      if (!test.has("operationRemove")) return;
      await test.operator.remove(path);
      await demandCode(look(), "a stat of a removed file", "NotFound");
      demand((await list()).length === 0, "a removed file is still listed");
    },
  },
  {
    says: "the size and the time that a get announces are the whole file's",
    needs: ["operationGet"],
    async check(test) {
      const { path, bytes } = await test.sample(100_000);
      await (test.has("operationPut") && trySetting(test, path, { modified: new Date("2011-12-13T14:15:16Z") }));
      const info = test.has(ANY_STAT) ? await test.operator.stat(path) : undefined;
      for (const range of [{}, { offset: 10 }, { offset: 1, length: 5 }]) {
        const [sizes, times]: [number[], Date[]] = [[], []];
        await test.get(path, {
          ...range,
          announceSize: (size) => sizes.push(size),
          announceModified: (time) => times.push(time),
        });
        for (const size of sizes) demandFileInfo(test, { name: "", type: "file", size }, bytes.length);
        for (const time of times) if (info?.modified) demandTime(test, info, time, "by a stat, the announced time");
      }
    },
  },
  {
    says: "a resumed get succeeds when the file is as a stat or a listing described it",
    needs: [ANY_STAT, "operationGet"],
    async check(test) {
      const { path, bytes } = await test.sample(1000);
      const described = [await test.operator.stat(path, { followLinks: true })];
      if (test.has("operationPut", "operationListChildren")) described.push(...(await test.entries()));
      const offset = Math.min(100, bytes.length);
      for (const expected of described) {
        const got = await test.get(path, { expected, offset }).catch(ignoreErrors("Unsupported"));
        if (!got) throw new Unobservable("the server takes no offset");
        demandBytes(got, bytes.subarray(offset), "the rest of the file");
      }
    },
  },
  {
    says: "a version changes with the bytes, and a resumed get that expects an old one fails with Integrity",
    needs: [ANY_STAT, "operationPut", "operationGet"],
    async check(test) {
      const path = test.path("file");
      const replace = async (bytes: Buffer): Promise<UrlInfo> => {
        await test.put(path, bytes);
        return test.operator.stat(path);
      };
      const [first, second] = [noise(1000), noise(2000, "longer")];
      const one = await replace(first);
      demandBytes(await test.get(path, { expected: one }), first, "a file that is as expected");
      if (one.version === undefined) return;
      const two = await replace(second);
      demand(two.version !== one.version, "the version stayed the same when the file was replaced");
      await demandNotJoined(test, path, one, first);
      let three = await replace(noise(2000, "same size"));
      if (three.version === two.version)
        three = await sleep(COARSEST_TICK_MS).then(() => replace(noise(2000, "later")));
      demand(three.version !== two.version, "the version stayed the same for other bytes of the same size");
      await demandNotJoined(test, path, two, second);
    },
  },
  {
    says: "exact times come in the order of the names, and are the files' own",
    needs: ["operationTimes", "operationGet", ANY_STAT],
    async check(test) {
      const paths = [(await test.sample(1)).path];
      const set = new Map<string, Date>();
      for (const [at, name] of test.has("operationPut") ? ["c", "a", "b"].entries() : []) {
        const [path, modified] = [test.path(name), new Date(Date.UTC(2011 + at, 5, 6, 7, 8, 38))];
        const { keptModified } = await test.put(path, name, { modified });
        if (keptModified || (await trySetting(test, path, { modified }))) set.set(path, modified);
        paths.push(path);
      }
      const directory = test.locate(paths[0] ?? "").parent();
      const ask = (names: string[]): Promise<(Date | undefined)[] | undefined> =>
        test.endpoint
          .call("operationTimes", directory, { names, signal: test.signal })
          .catch(ignoreErrors("Unsupported", "PermissionDenied"));
      const names = paths.map((path) => test.locate(path).name);
      const times = await ask(names);
      if (!times) throw new Unobservable("the server gives no exact times");
      demand(times.length === names.length, `it gave ${times.length} times for ${names.length} names`);
      for (const [at, path] of paths.entries()) {
        const [modified, wanted, info] = [times[at], set.get(path), await test.operator.stat(path)];
        if (modified && wanted) demandTime(test, { modified }, wanted, `the exact time of "${names[at]}"`);
        if (modified && info.modified) demandTime(test, info, modified, `by a stat, the time of "${names[at]}"`);
      }
      const withGap = await ask(["987654321", ...names]).catch(ignoreErrors("NotFound"));
      demand(withGap?.[0] === undefined, "it gave a time in the place of a missing file");
    },
  },
  {
    says: "a checksum is the hash of the file's present bytes, by the algorithm that it names",
    needs: ["operationChecksum", "operationGet"],
    async check(test) {
      const ask = (path: string, algorithm?: string): Promise<Checksum | undefined> =>
        test.endpoint
          .call("operationChecksum", test.locate(path), { algorithm, signal: test.signal })
          .catch(ignoreErrors("Unsupported"));
      const verify = async (path: string): Promise<void> => {
        const bytes = await test.raw.get(path);
        for (const asked of [undefined, "sha256", "sha1", "md5"]) {
          const answer = await ask(path, asked);
          if (!answer) continue;
          const digest = createHash(answer.algorithm).update(bytes).digest("hex");
          demand(
            answer.digest.toLowerCase() === digest,
            `the ${answer.algorithm} of ${bytes.length} bytes is given as ${answer.digest}, and is ${digest}`,
          );
        }
      };
      const { path } = await test.sample(Math.min(test.largeSize, 2_500_000));
      await verify(path);
      for (const bytes of test.has("operationPut") ? [noise(100), noise(100, "other"), Buffer.alloc(0)] : []) {
        await test.put(path, bytes);
        await verify(path);
      }
      demand(!(await ask(test.path("missing")).catch(() => undefined)), "it gave a checksum for a missing file");
    },
  },
  {
    says: "with bareListings, a listing's types are right, and a stat of each file fills in the rest",
    needs: ["bareListings", "operationListChildren", "operationGet"],
    async check(test) {
      const { path, bytes } = await test.sample(1234);
      if (path === "") throw new Unobservable("the URL is a file");
      const entries = await test.operator.listChildren(posix.dirname(path));
      const completed = entries.find(({ name }) => name === posix.basename(path));
      demand(completed, "the file is not listed");
      for (const info of [completed, await test.operator.stat(path)]) demandFileInfo(test, info, bytes.length);
    },
  },
  {
    says: "with inexactSizes, only the sizes are off, and no text is lost or added",
    needs: ["inexactSizes", "operationPut", "operationGet"],
    async check(test) {
      for (const text of ["", "no line end", "line\n".repeat(30_000)]) {
        await test.put(test.path("text"), text, { size: undefined });
        await test.demandFile(test.path("text"), text, "the text");
      }
    },
  },
];
