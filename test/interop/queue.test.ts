import * as fs from "node:fs";
import { filter, firstValueFrom } from "rxjs";
import { copy, sync, UrlError } from "urlop";
import { describe, expect, it, vi } from "vitest";
import { failure, gate, record, testRegistry } from "../support/library.ts";
import { AWKWARD, noise, readTree, setTime, writeTree } from "../support/trees.ts";
import { startRedis } from "./redis.ts";

const eventOf = (job, test) => firstValueFrom(job.pipe(filter(test)));

/** A registry whose requests to the local disk pass `watch` first. */
function watched(watch) {
  return testRegistry().use((inner) => ({
    ...inner,
    async *operationListChildren(request) {
      await watch("list", request);
      yield* inner.operationListChildren(request);
    },
    operationPut: async (request) => (await watch("put", request)) ?? inner.operationPut(request),
    operationRemove: async (request) => (await watch("remove", request)) ?? inner.operationRemove(request),
  }));
}

const SOURCE = {
  ...AWKWARD,
  "latin \udce9": "bytes",
  link: { link: "plain.txt" },
  Case: "upper",
  case: "lower",
  "Dir/a": "1",
  "dir/a": "2",
  "was a file/now": "a directory",
  "was a directory": "now a file",
  "skip.tmp": "left out",
};
const TARGET = {
  "plain.txt": "stale",
  "extra/deep/er": "x",
  "a/b/extra": "x",
  "keep.tmp": "spared",
  "gone.0123456789abcdef.partial": "orphan",
  "was a file": "x",
  "was a directory/x": "x",
};

describe("a job does what the same transfer does in one process", () => {
  it.each([
    ["sync", "from", "to", { delete: true, preserve: true, filters: [{ exclude: "*.tmp" }] }],
    ["sync", "from", "to", { delete: true, dryRun: true }],
    ["sync", "from", "to", { delete: true, maxDelete: 2 }],
    ["sync", "from/empty dir", "to", { delete: true }],
    ["sync", "from", "to", {}],
    ["sync", "from", "new/deeper", { followLinks: true }],
    ["sync", "from", "from/a", {}],
    ["sync", "missing", "to", { delete: true }],
    ["copy", "from", "to", {}],
    ["copy", "from", "new", {}],
    ["copy", "from/.", "to", { noClobber: true }],
    ["copy", "from/plain.txt", "to/renamed", {}],
    ["copy", ["from/a", "from/large.bin", "from/link"], "to", {}],
    ["copy", "from", "new", { files: ["a/b", ".dotdir/.inner", "absent"] }],
    ["copy", "file:from/*.txt", "to", {}],
    ["copy", "from", "new", { recursive: false }],
  ])("%s %j %s %j", async (type, from, to, options) => {
    const { root, queue, worker } = await startRedis();
    await Promise.all([worker(), worker()]);
    const outcomes = [];
    for (const [name, run] of [
      ["here", { copy, sync }[type]],
      ["away", queue[type].bind(queue)],
    ]) {
      const top = `${root}/${name}`;
      writeTree(`${top}/from`, SOURCE);
      writeTree(`${top}/to`, TARGET);
      setTime(`${top}/from/a/b`, "2020-01-01");
      const place = (path) => path.replace(/^(file:)?/, `$1${top}/`);
      const work = run(Array.isArray(from) ? from.map(place) : place(from), place(to), options);
      const events = record(work);
      const { failures, ...summary } = await work.catch((error) => ({ ...error.summary, code: error.code }));
      const told = events
        .filter(({ type }) => !/progress|done/.test(type))
        .map(({ type, path, message, error }) => `${type} ${path ?? message ?? error?.message}`.replaceAll(top, ""));
      const time = options.preserve && fs.statSync(`${top}/to/a/b`).mtime;
      outcomes.push({ summary, told: told.sort(), tree: readTree(top), time });
    }
    expect(outcomes[1]).toEqual(outcomes[0]);
  });
});

it("spreads listings and batches over the workers, and leaves only the job's record behind", async () => {
  const { root, queue, redis, worker } = await startRedis();
  writeTree(`${root}/from`, Object.fromEntries(Array.from({ length: 1200 }, (_, at) => [`${at % 4}/${at}`, `${at}`])));
  const [listers, allListing] = [new Set(), gate()];
  for (const name of ["one", "two"]) {
    const watch = async (what, { path }) => {
      if (what !== "list" || !/from\/\d$/.test(path)) return;
      if (listers.add(name).size === 2) allListing.open();
      await allListing.opened;
    };
    await worker({ tasks: 1, registry: watched(watch) });
  }
  const job = queue.sync(`${root}/from`, `${root}/to`);
  const events = record(job);
  expect(await job).toMatchObject({ files: 1200, directories: 5 });
  expect(readTree(`${root}/to`)).toEqual(readTree(`${root}/from`));
  expect(events.findLast(({ type }) => type === "progress")).toMatchObject({
    filesDone: 1200,
    filesTotal: 1200,
    bytesDone: 3690,
    bytesTotal: 3690,
  });
  // One to start, five listings, two batches for each 300 files, and one to end.
  expect(Number(await redis.get("urlop:tasks:id"))).toBe(15);
  await vi.waitFor(async () => expect(await redis.keys(`*${job.jobId}*`)).toEqual([`urlop:job:${job.jobId}`]));
});

it.each(["list", "put"])("deletes nothing after a failed %s, and everything once on a retry", async (failing) => {
  const { root, queue, worker } = await startRedis();
  writeTree(root, { "from/a/bad/file": "1", "from/b/good": "2", "to/b/extra": "x" });
  const [seen, state] = [[], { isBroken: true }];
  const watch = (what, { path }) => {
    seen.push(what);
    if (state.isBroken && what === failing && path.includes("/bad"))
      throw new UrlError("PermissionDenied", "as scripted");
  };
  await worker({ registry: watched(watch) });
  const job = queue.sync(`${root}/from`, `${root}/to`, { delete: true });
  expect(await failure(job)).toMatchObject({ code: "PermissionDenied", summary: { files: 1, deleted: 0 } });
  expect(await queue.list()).toMatchObject([{ id: job.jobId, state: "failed", failed: 1, type: "sync" }]);

  state.isBroken = false;
  seen.length = 0;
  expect(await queue.retry(job.jobId)).toMatchObject({ files: 1, unchanged: 1, deleted: 1, failures: [] });
  expect([seen.indexOf("remove"), readTree(`${root}/to`)]).toEqual([seen.length - 1, readTree(`${root}/from`)]);
  expect((await failure(queue.retry(job.jobId))).message).toContain("is done");
});

it("cancels a running copy, and on a retry does not copy into what it has made", async () => {
  const { root, queue, worker } = await startRedis();
  writeTree(`${root}/from`, { big: noise(3_000_000) });
  const slow = await worker({ limitRate: "200K" });
  const job = queue.copy(`${root}/from`, `${root}/to`);
  await eventOf(job, ({ bytesDone }) => bytesDone > 0);
  const follower = failure(queue.follow(job.jobId));
  job.stop();
  expect([(await follower).message, (await queue.list())[0].state]).toEqual([
    `job ${job.jobId} was cancelled`,
    "cancelled",
  ]);
  await slow.close();
  expect(fs.existsSync(`${root}/to/big`)).toBe(false);

  await worker();
  expect((await queue.retry(job.jobId)).bytes).toBeLessThan(3_000_000);
  expect(readTree(`${root}/to`)).toEqual(readTree(`${root}/from`));
});

it("counts nothing twice when every task is delivered again", async () => {
  const { root, queue, redis, worker } = await startRedis();
  writeTree(root, { "from/a/b": "1", "from/c": "2", "to/extra": "x" });
  const { Queue } = await import("bullmq");
  const tasks = new Queue("tasks", { connection: redis, prefix: "urlop" });
  const delivered = new Map();
  const note = async () => {
    for (const { id, name, data } of await tasks.getActive())
      delivered.set(id, { name, data, opts: { jobId: id, removeOnComplete: true } });
  };
  await worker({ registry: watched(note) });
  const job = queue.sync(`${root}/from`, `${root}/to`, { delete: true });
  const summary = await job;
  writeTree(root, { "to/extra": "made since" });
  expect([...delivered.values()].map(({ name }) => name)).toEqual(
    expect.arrayContaining(["directory", "files", "deletions"]),
  );
  await tasks.addBulk([...delivered.values()]);
  await vi.waitFor(async () => expect(await tasks.getJobCountByTypes("waiting", "active")).toBe(0));
  expect([await queue.follow(job.jobId), readTree(`${root}/to`).extra]).toEqual([summary, "made since"]);
});

it("keeps what has come to the source since it was listed", async () => {
  const { root, queue, worker } = await startRedis();
  writeTree(root, { "from/a": "1", "to/late": "wanted", "to/extra": "x" });
  await worker({ registry: watched((what) => void (what === "put" && writeTree(root, { "from/late": "wanted" }))) });
  await queue.sync(`${root}/from`, `${root}/to`, { delete: true });
  expect(readTree(`${root}/to`)).toEqual({ a: "1", late: "wanted" });
});

it("fails a job with the true reason when Redis is full", async () => {
  const { root, queue, redis, worker } = await startRedis();
  writeTree(root, { "from/a": "1" });
  await worker({
    registry: watched(async (what) => void (what === "list" && (await redis.config("SET", "maxmemory", "1")))),
  });
  expect(await failure(queue.sync(`${root}/from`, `${root}/to`))).toMatchObject({
    code: "LimitExceeded",
    message: expect.stringContaining("maxmemory"),
  });
});
