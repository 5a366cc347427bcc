import * as fs from "node:fs";
import { describe, expect, it } from "vitest";
import { failure, testRegistry } from "../support/library.ts";
import { AWKWARD, readTree, scratch, writeTree } from "../support/trees.ts";
import { startRedis } from "./redis.ts";
import { startServer } from "./servers.ts";

describe("a worker", () => {
  it("uses its own login, and ends a job at a wrong one", async () => {
    const [{ root, queue, worker }, server] = [await startRedis(), await startServer("proftpd")];
    writeTree(`${root}/from`, AWKWARD);
    const url = server.url.replace(`:${server.password}`, "");
    const withPassword = (password) => worker({ registry: testRegistry({ credentials: () => ({ password }) }) });
    const wrong = await withPassword("wrong");
    const job = queue.sync(`${root}/from`, url);
    expect((await failure(job)).code).toBe("LoginIncorrect");
    await wrong.close();
    await withPassword(server.password);
    await queue.retry(job.jobId);
    expect(readTree(server.pub)).toEqual(readTree(`${root}/from`));
  });

  it.each([
    ["a source", (root, outside) => [outside, `${root}/to`]],
    ["a target", (root, outside) => [`${root}/from`, outside]],
    ["a namesake of its root", (root) => [`${root}/from`, `${root}-more`]],
    ["a link that is named", (root) => [`${root}/out`, `${root}/to`]],
    ["a link that leads to nothing yet", (root) => [`${root}/from/file`, `${root}/dangling`, { inPlace: true }]],
    ["a link in a tree", (root) => [`${root}/from`, `${root}/to`, { followLinks: true }]],
  ])("refuses %s outside its roots", async (_, ends) => {
    const [{ root, queue, worker }, outside] = [await startRedis(), writeTree(scratch(), { secret: "kept in" })];
    writeTree(root, {
      "from/file": "1",
      "from/leak": { link: `${outside}/secret` },
      out: { link: outside },
      dangling: { link: `${outside}/new` },
    });
    await worker();
    expect(await failure(queue.copy(...ends(root, outside)))).toMatchObject({
      code: "PermissionDenied",
      message: expect.stringContaining("the option roots of startWorker"),
    });
    expect([readTree(outside), Object.values(readTree(root)).includes("kept in")]).toEqual([
      { secret: "kept in" },
      false,
    ]);
  });

  it.each([
    ["a later version", (task) => ({ ...task, version: 2 }), /version 2.*upgrade/],
    ["an unknown kind", (task) => ({ ...task, kind: "format" }), /not valid, at kind/],
    [
      "a name that climbs",
      (task) => ({
        ...task,
        kind: "files",
        batch: { source: 0, from: "/a", to: "/b", depth: 1, entries: [{ name: "../x", type: "file" }] },
      }),
      /not valid/,
    ],
  ])("fails a job whose task has %s, and goes on to the next", async (_, spoil, message) => {
    const { root, queue, redis, worker } = await startRedis();
    writeTree(root, { a: "1" });
    const job = queue.copy(`${root}/a`, `${root}/b`);
    await job.detach();
    const [key] = await redis.keys(`urlop:tasks:${job.jobId}-*`);
    await redis.hset(key, "data", JSON.stringify(spoil(JSON.parse(await redis.hget(key, "data")))));
    await worker();
    expect((await failure(queue.follow(job.jobId))).message).toMatch(message);
    expect(await queue.copy(`${root}/a`, `${root}/b`)).toMatchObject({ files: 1 });
  });

  it("finishes a job that is stored in version 1 of the format", async () => {
    const { root, queue, redis, worker } = await startRedis();
    writeTree(root, { "from/a": "1", "from/sub/b": "22", "to/extra": "x" });
    const id = "0123456789ab";
    const place = { source: 0, from: `${root}/from`, to: `${root}/to`, below: "", depth: 1 };
    const tasks = [
      {
        version: 1,
        job: id,
        kind: "files",
        batch: {
          ...place,
          entries: [{ name: "a", type: "file", size: 1, modified: fs.statSync(`${root}/from/a`).mtime.getTime() }],
        },
      },
      { version: 1, job: id, kind: "directory", batch: { ...place, entries: [{ name: "sub", type: "directory" }] } },
    ];
    const spec = JSON.stringify({
      version: 1,
      type: "sync",
      from: [`${root}/from`],
      to: `${root}/to`,
      options: { delete: true },
    });
    await redis.hset(`urlop:job:${id}`, {
      spec,
      state: "running",
      created: 1,
      walks: 1,
      filesPlanned: 1,
      bytesPlanned: 1,
    });
    await redis.hset(`urlop:job:${id}:open`, `${id}-aa-0`, "", `${id}-aa-1`, "");
    await redis.hset(`urlop:job:${id}:outbox`, `${id}-bb`, JSON.stringify({ stem: `${id}-aa-`, tasks }));
    await redis.rpush(
      `urlop:job:${id}:extras`,
      JSON.stringify([{ to: `${root}/to/extra`, path: "extra", type: "file" }]),
    );
    // Its worker died after the commit, and before it had queued the successors.
    const { Queue } = await import("bullmq");
    await new Queue("tasks", { connection: redis, prefix: "urlop" }).add("directory", {}, { jobId: `${id}-bb` });
    await worker();
    expect(await queue.follow(id)).toMatchObject({ files: 2, deleted: 1 });
    expect(readTree(`${root}/to`)).toEqual({ a: "1", "sub/b": "22" });
  });
});
