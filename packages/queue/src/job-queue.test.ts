import { JobQueue, startWorker } from "urlop/queue";
import { expect, it } from "vitest";
import { urlop } from "../../../test/support/command.ts";
import { codeOf, failure } from "../../../test/support/library.ts";
import { closedPort, listen } from "../../../test/support/sockets.ts";
import { shownEnd, specOf } from "./job-spec.ts";
import { splitBatch } from "./worker/batches.ts";

// What needs a Redis is in the interop tests.
const nowhere = async () => `redis://127.0.0.1:${await closedPort()}`;

it.each([
  ["ftp://ann:s3cret@host/a", /password.*netrc/],
  ["s3://KEY:s3cret@bucket/a", /key.*AWS_/],
  ["https://ghp_s3cret@host/a", /token.*netrc/],
  ["davs://s3cret@host/a", /token.*netrc/],
  ["https://s3cret:@host/a", /password.*netrc/],
  ["https://s3cret:x-oauth-basic@host/a", /password.*netrc/],
  ["https://host/a?signature=s3cret", /query.*bearerToken/],
])("refuses %s before it connects, and says where the secret goes", async (url, advice) => {
  const queue = new JobQueue(await nowhere());
  for (const job of [queue.sync(url, "to"), queue.copy(["a"], url)].map(failure)) {
    const { code, message } = await job;
    expect([code, message.includes("s3cret"), advice.test(message)]).toEqual(["InvalidUrl", false, true]);
  }
});

it.each(["ghp_abc", "glpat-abc", "0123abcd", "aBcDeFgHiJkLmNo", "abcdefghijklmnopqrstuvwxyz"])(
  "takes the user %s on the web for a token",
  async (user) => {
    expect(await codeOf(specOf("sync", [`https://${user}@host/a`], "to", {}))).toBe("InvalidUrl");
  },
);

it.each(["davs://ann", "https://svc_backup2", "https://Ann.Lee%40example.org", "ftp://u12x34", "sftp://u12x34"])(
  "stores the user's name in %s",
  async (start) => {
    expect((await specOf("sync", [`${start}@host/a`], "to", {})).from).toEqual([`${start}@host/a`]);
  },
);

it("does not show a token that is in a stored job already", () => {
  const ends = ["https://ghp_s3cret@host/a@b", "davs://ann@host/a", "sftp://u12x34@host/a"];
  expect(ends.map(shownEnd)).toEqual(["https://host/a@b", ...ends.slice(1)]);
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
  expect([...splitBatch({ entries })].map((batch) => batch.entries.length)).toEqual([1, 1, 250, 250, 100]);
});
