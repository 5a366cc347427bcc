import type { Attributes, AttributesRequest, UrlError } from "@urlop/core";
import { noise } from "../data.ts";
import { demand, errorOf } from "../demand.ts";
import { ANY_STAT, type Rule } from "../rule.ts";
import type { TestCase } from "../test-case.ts";
import { demandTime, trySetting } from "./file-info.ts";

/** Times just before, just after and halfway between the multiples of each unit that a store may round to. */
const TIMES = [
  "2011-12-13T14:15:16Z",
  "2019-12-31T23:59:59.900Z",
  "2021-07-01T00:00:00.100Z",
  "2003-06-16T12:30:31.400Z",
].map((text) => new Date(text));

/** Demands that the stat and the listing of the file "sample" both have a time. */
async function demandKeptTime(test: TestCase, wanted: Date, how: string): Promise<void> {
  demandTime(test, await test.operator.stat(test.path("sample")), wanted, `the time ${how}`);
  const [listed] = test.has("operationListChildren") ? await test.entries() : [];
  if (listed?.modified) demandTime(test, listed, wanted, `in the listing, the time ${how}`);
}

/** The rules for times, modes and sizes that are set. */
export const attributeRules: Rule[] = [
  {
    says: "a time or a mode that is accepted is kept, and nothing else changes",
    needs: ["operationSetAttributes", "operationPut", ANY_STAT],
    async check(test) {
      const { path, bytes } = await test.sample(100);
      const [first, second] = TIMES as [Date, Date];
      const steps = [
        { permissions: 0o640 },
        { modified: first },
        { permissions: 0o751 },
        { modified: second, permissions: 0o604 },
      ];
      const kept: Attributes = {};
      for (const attributes of steps) {
        // A refusal of two attributes at once may come after one has been set.
        if (!(await trySetting(test, path, attributes))) continue;
        const { modified, permissions } = Object.assign(kept, attributes);
        const { permissions: mode = permissions } = await test.operator.stat(path);
        demand(
          permissions === undefined || mode === permissions,
          `the mode was set to ${permissions?.toString(8)}, and is ${mode?.toString(8)}`,
        );
        if (modified) await demandKeptTime(test, modified, "that was set");
      }
      if (test.has("operationGet")) await test.demandFile(path, bytes, "after its attributes were set, the file");
      const missing = test.operator.setAttributes(test.path("missing"), { modified: first });
      demand(await errorOf(missing), "setting the time of a missing file succeeded");
    },
  },
  {
    says: "a size that is accepted cuts the file, or pads it with zeros",
    needs: ["operationSetAttributes", "operationPut", "operationGet"],
    async check(test) {
      const { path, bytes } = await test.sample(1000);
      let wanted = bytes;
      for (const size of [400, 600, 0]) {
        if (await trySetting(test, path, { size })) wanted = Buffer.concat([wanted, Buffer.alloc(size)], size);
        await test.demandFile(path, wanted, `after a request for ${size} bytes, the file`);
      }
    },
  },
  {
    says: "checkOnly changes nothing, and says whether the attributes can be set",
    needs: ["operationSetAttributes", "operationPut", "operationGet", ANY_STAT],
    async check(test) {
      const { path, bytes } = await test.sample(100);
      const send = (fields: Partial<AttributesRequest>): Promise<UrlError | undefined> =>
        errorOf(test.endpoint.call("operationSetAttributes", test.locate(path), { signal: test.signal, ...fields }));
      for (const attributes of [{ modified: TIMES[0] }, { permissions: 0o604 }, { size: 10 }]) {
        const [name] = Object.keys(attributes);
        const before = await test.operator.stat(path);
        const forecast = await send({ ...attributes, checkOnly: true });
        const after = await test.operator.stat(path);
        demand(after.permissions === before.permissions, `checkOnly with ${name} changed the mode`);
        if (before.modified) demandTime(test, after, before.modified, `after checkOnly with ${name}, the time`);
        await test.demandFile(path, bytes, `after checkOnly with ${name}, the file`);
        const outcome = await send(attributes);
        demand(!forecast || outcome, `checkOnly refused ${name}, which can be set`);
        // A server may offer a command and then refuse it. Such an error has the server's words as its detail.
        const isForeseeable = outcome?.code === "Unsupported" && !outcome.detail;
        demand(forecast || !isForeseeable, `checkOnly accepted ${name}, which is Unsupported`);
      }
    },
  },
  {
    says: "a put that answers keptModified has set the time",
    needs: ["operationPut", ANY_STAT],
    async check(test) {
      for (const [at, modified] of TIMES.entries()) {
        const { keptModified } = await test.put(test.path("sample"), noise(at * 100), { modified });
        if (keptModified) await demandKeptTime(test, modified, "that the put was given");
      }
    },
  },
  {
    says: "a stored time is within a second of the one that was set, or within timePrecision",
    needs: [["timePrecision", "operationSetAttributes"], "operationPut", ANY_STAT],
    async check(test) {
      const { path } = await test.sample(1);
      for (const modified of TIMES)
        if (await trySetting(test, path, { modified })) await demandKeptTime(test, modified, "that was set");
    },
  },
];
