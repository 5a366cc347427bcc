import { JobQueue, startWorker } from "urlop/queue";
import { expect, it } from "vitest";
import { urlop } from "../../../test/support/command.ts";
import { codeOf, failure } from "../../../test/support/library.ts";
import { closedPort, listen } from "../../../test/support/sockets.ts";
import { cut } from "./worker/batches.ts";

// What needs a Redis is in the interop tests.
const nowhere = async () => `redis://127.0.0.1:${await closedPort()}`;

it.each([
  ["ftp://ann:s3cret@host/a", /password.*netrc/],
  ["s3://KEY:s3cret@bucket/a", /key.*AWS_/],
  ["https://host/a?signature=s3cret", /query.*bearerToken/],
])("refuses %s before it connects, and says where the secret goes", async (url, advice) => {
  const queue = new JobQueue(await nowhere());
  for (const job of [queue.sync(url, "to"), queue.copy(["a"], url)].map(failure)) {
    const { code, message } = await job;
    expect([code, message.includes("s3cret"), advice.test(message)]).toEqual(["InvalidUrl", false, true]);
  }
});

it.each([{ "sftp.passphrase": "s3cret" }, { dryrun: true }, { delete: "yes" }, { filters: ["*.tmp"] }])(
  "refuses the option %j",
  async (options) => {
    expect(await codeOf(new JobQueue(await nowhere()).sync("from", "to", options))).toBe("Parse");
  },
);

it("exits 5 where nothing listens, or what listens is silent", async () => {
  const [closed, silent] = [await nowhere(), `redis://127.0.0.1:${(await listen(() => {})).port}`];
  const runs = await Promise.all([
    urlop(["sync", "a", "b", "--queue", closed]),
    urlop(["worker", "--queue", closed]),
    urlop(["jobs", "--queue", silent]),
  ]);
  expect(runs).toMatchObject(
    Array(3).fill({ code: 5, stderr: expect.stringMatching(/^urlop: the queue at redis:\S+ .*\n$/) }),
  );
});

it("refuses a queue that is not Redis, and a root that is not there", async () => {
  expect([
    await codeOf(new JobQueue("amqp://host").list()),
    await codeOf(startWorker(await nowhere(), { roots: ["/no/such"] })),
  ]).toEqual(["InvalidUrl", "NotFound"]);
});

it("gives a large file a task of its own, and gathers the small ones", () => {
  const entries = [...Array(600).fill({ size: 10 }), { size: 2 ** 30 }, { size: 2 ** 25 }];
  expect([...cut({ entries })].map((batch) => batch.entries.length)).toEqual([1, 1, 250, 250, 100]);
});
