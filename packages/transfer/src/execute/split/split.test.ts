import * as fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { copy } from "urlop";
import { expect, it, vi } from "vitest";
import { startUrlop, urlop } from "../../../../../test/support/command.ts";
import { sendFile, startHttp } from "../../../../../test/support/http.ts";
import { record, testRegistry } from "../../../../../test/support/library.ts";
import { startTrustedStub } from "../../../../../test/support/sftp-stub.ts";
import { noise, scratch } from "../../../../../test/support/trees.ts";
import { MIN_RANGE, RangePlan } from "./plan.ts";
import { parseRecord } from "./record.ts";

const MIB = 1024 * 1024;
const bytes = noise(40 * MIB);

/** A host that is slow to answer. While `state.stalls`, each range stops after its first MiB. */
async function distantHost({ ranges = true } = {}) {
  const state = { stalls: true, bytes, etag: '"one"' };
  const server = await startHttp(async (heard, response) => {
    if (heard.method === "HEAD") await sleep(15);
    if (!ranges) delete heard.headers.range;
    if (state.stalls && heard.method === "GET") response.end = (part) => response.write(part.subarray(0, MIB)) as never;
    sendFile(heard, response, state.bytes, { headers: { ETag: state.etag } });
  });
  return { ...server, state };
}

async function killedMidway() {
  const [server, cwd] = [await distantHost(), scratch()];
  const words = ["cp", "--json", "-o", "ranges=4", `${server.url}/big`, "."];
  const first = startUrlop(words, { cwd });
  await vi.waitFor(
    () => {
      const record = fs.readdirSync(cwd).find((name) => fs.statSync(`${cwd}/${name}`).size < 1000);
      expect(
        parseRecord(fs.readFileSync(`${cwd}/${record}`, "utf8"), bytes.length).map(([from, to]) => to - from),
      ).toEqual([MIB, MIB, MIB, MIB]);
    },
    { timeout: 20_000 },
  );
  first.child.kill("SIGKILL");
  await first.ended;
  server.state.stalls = false;
  const again = async () => JSON.parse((await urlop(words, { cwd })).stdout.trim().split("\n").at(-1)).result.bytes;
  return { ...server, cwd, again };
}

it("fetches only what is missing from each range, after kill -9", async () => {
  const { cwd, again } = await killedMidway();
  expect(await again()).toBe(36 * MIB);
  expect([fs.readdirSync(cwd), fs.readFileSync(`${cwd}/big`).equals(bytes)]).toEqual([["big"], true]);
});

it("keeps none of a split partial once the source is another version", async () => {
  const { cwd, again, state } = await killedMidway();
  Object.assign(state, { bytes: Buffer.from(bytes).reverse(), etag: '"two"' });
  expect(await again()).toBe(40 * MIB);
  expect([fs.readdirSync(cwd), fs.readFileSync(`${cwd}/big`).equals(state.bytes)]).toEqual([["big"], true]);
});

it("goes on in one stream from a host that ignores ranges", async () => {
  const [{ url, state }, folder] = [await distantHost({ ranges: false }), scratch()];
  state.stalls = false;
  expect(await copy(`${url}/big`, folder, { registry: testRegistry(), ranges: 4 })).toMatchObject({
    bytes: bytes.length,
  });
  expect([fs.readdirSync(folder), fs.readFileSync(`${folder}/big`).equals(bytes)]).toEqual([["big"], true]);
});

it.each([
  [8, 4],
  [2, 2],
])("with %i connections allowed, starts %i logins before a large upload's first byte", async (connections, logins) => {
  const { stub, settings } = await startTrustedStub({ faults: { delay: 15 } });
  const [folder, registry] = [scratch(), testRegistry()];
  fs.writeFileSync(`${folder}/big`, bytes);
  const log = record(registry.log$);
  await copy(`${folder}/big`, stub.url, { ...settings, registry, connections });
  const messages = log.map(({ message }) => message).filter((message) => /^(connecting to|put) /.test(message));
  expect(messages.findIndex((message) => message.startsWith("put"))).toBe(logins);
  expect(bytes.equals(stub.volume.readFileSync(`${new URL(stub.url).pathname}/big`))).toBe(true);
});

it("has every byte moved once, in whatever order the lanes run and fail", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 40 * MIN_RANGE }),
      fc.array(fc.nat(), { maxLength: 200 }),
      (size, choices) => {
        const plan = new RangePlan(size, []);
        const moved = [];
        const advance = (lane, count) => {
          if (!plan.confirm(lane)) return plan.retire(lane);
          moved.push([lane.at, Math.min(lane.end, lane.at + count)]);
          lane.at = lane.written = moved.at(-1)[1];
          if (lane.at === lane.end) plan.retire(lane);
        };
        for (const choice of choices) {
          if (!plan.fillGap() && choice % 5 === 0) plan.cut(3);
          const lane = [...plan.lanes][choice % plan.lanes.size];
          if (lane && choice % 7 === 0) plan.retire(lane);
          else if (lane) advance(lane, choice % MIN_RANGE);
        }
        while (plan.lanes.size > 0 || plan.fillGap()) advance([...plan.lanes][0], size);
        expect(plan.written).toEqual([[0, size]]);
        expect(moved.reduce((sum, [from, to]) => sum + to - from, 0)).toBe(size);
      },
    ),
  );
});

it.each([
  [
    '{"version":1,"done":[[0,4],[6,9]]}\nleft over',
    [
      [0, 4],
      [6, 9],
    ],
  ],
  ['{"version":1,"done":[[0,4]]}', []],
  ['{"version":2,"done":[[0,4]]}\n', []],
  ['{"version":1,"done":[[0,11]]}\n', []],
  ["\0\0\n", []],
])("reads the record %j of a file of ten bytes", (text, spans) => expect(parseRecord(text, 10)).toEqual(spans));
