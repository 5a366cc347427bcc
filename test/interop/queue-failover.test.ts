import { connect } from "node:net";
import { JobQueue, startWorker } from "urlop/queue";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { progressOf, startUrlop, urlop } from "../support/command.ts";
import { failure, testRegistry } from "../support/library.ts";
import { startScriptedFtp } from "../support/scripted-ftp.ts";
import { closedPort, listen } from "../support/sockets.ts";
import { noise, readTree, writeTree } from "../support/trees.ts";
import { startRedis } from "./redis.ts";

const TREE = Object.fromEntries(
  Array.from({ length: 6 }, (_, at) => [`from/${at % 3}/${at}`, noise(200_000, `${at}`)]),
);
const until = (check) => vi.waitFor(check, { timeout: 100_000, interval: 20 });

/**
 * A primary and its replica behind one address. As with a name in DNS, a connection stays with the server that it was
 * made to. `onChunk` is awaited before anything that a client sends is passed on.
 */
async function startPair() {
  const extra = ["--repl-diskless-sync-delay", "0"];
  const [first, second] = [await startRedis({ extra }), await startRedis({ extra })];
  await second.redis.replicaof("127.0.0.1", first.port);
  const caughtUp = async () => {
    const mark = `${await first.redis.incr("mark")}`;
    await until(async () => expect(await second.redis.get("mark")).toBe(mark));
  };
  await caughtUp();
  const state = { port: first.port, onChunk: async (_text: string, _port: number): Promise<unknown> => undefined };
  const address = await listen(async (client) => {
    const { port } = state;
    const server = connect(port, "127.0.0.1").on("error", () => client.destroy());
    server.pipe(client);
    try {
      for await (const chunk of client) {
        await state.onChunk(`${chunk}`, port);
        server.write(chunk);
      }
    } catch {}
    server.destroy();
  });
  const promote = () => second.redis.replicaof("NO", "ONE");
  const demote = () => {
    state.port = second.port;
    return first.redis.replicaof("127.0.0.1", second.port);
  };
  return {
    first,
    second,
    state,
    caughtUp,
    promote,
    demote,
    root: first.root,
    url: `redis://127.0.0.1:${address.port}`,
  };
}

/** A worker and a submitter's queue in this process. */
async function joined({ url, root }, options = {}) {
  const messages: string[] = [];
  const worker = await startWorker(url, { roots: [root], onMessage: (message) => messages.push(message), ...options });
  const queue = new JobQueue(url);
  onTestFinished(() => Promise.all([worker.stop(), queue.close()]).then(() => {}));
  return { worker, queue, messages };
}

describe("a failover", () => {
  it("moves an idle worker and a submitter to the new primary", async () => {
    const pair = await startPair();
    const { queue } = await joined(pair);
    const root = writeTree(pair.root, { a: "1" });
    await queue.copy(`${root}/a`, `${root}/b`);
    await pair.caughtUp().then(pair.promote).then(pair.demote);
    await queue.copy(`${root}/a`, `${root}/c`);
    await until(async () => expect(await pair.second.queue.workers()).toBe(1));
    expect(readTree(root)).toEqual({ a: "1", b: "1", c: "1" });
  });

  it("is survived by the commands in the middle of a job, also where the old primary only falls silent", async () => {
    const { url, root, state, first, second, caughtUp, promote } = await startPair();
    writeTree(root, { ...TREE, "to/extra": "x" });
    const worker = startUrlop(["worker", "--queue", url, "--root", root, "--limit-rate", "500K"]);
    const submitter = startUrlop(["sync", "--delete", "--json", "--queue", url, "from", "to"], { cwd: root });
    await progressOf(submitter, 1);
    state.onChunk = (_, port) => new Promise((resolve) => port === first.port || resolve(undefined));
    await caughtUp().then(promote);
    state.port = second.port;
    expect([(await submitter.ended).code, readTree(`${root}/to`)]).toEqual([0, readTree(`${root}/from`)]);
    worker.child.kill("SIGTERM");
    expect(await worker.ended).toMatchObject({ code: 0, stderr: expect.stringContaining("reached the queue") });
  });

  it.each([
    ["a task's commit", /"successors":0/, /tasks:completed/],
    ["a task's successors", /^(?!.*"successors").*"kind":"files"/s, /\nhdel\r/],
  ])("finishes a job though it loses %s, and not what follows", async (_, lostFrom, keptFrom) => {
    const pair = await startPair();
    const { queue } = await joined(pair, { tasks: 1 });
    const root = writeTree(pair.root, { "from/a": "1" });
    let stage = "before";
    pair.state.onChunk = async (text) => {
      if (stage === "before" && lostFrom.test(text)) {
        await pair.caughtUp().then(pair.promote);
        stage = "cut";
      } else if (stage === "cut" && keptFrom.test(text)) {
        stage = "after";
        await pair.demote();
      }
    };
    await queue.sync(`${root}/from`, `${root}/to`);
    expect([stage, readTree(`${root}/to`)]).toEqual(["after", { a: "1" }]);
  });

  it("is waited out where the same server becomes the primary again, and has lost its scripts", async () => {
    const server = await startRedis();
    const { queue, messages } = await joined(server);
    const root = writeTree(server.root, { a: "1" });
    await queue.copy(`${root}/a`, `${root}/b`);
    await server.redis.replicaof("127.0.0.1", await closedPort());
    const job = queue.copy(`${root}/a`, `${root}/c`);
    await until(() => expect(messages.join()).toContain("it is a replica"));
    await server.redis.replicaof("NO", "ONE");
    await job;
    await server.redis.script("FLUSH");
    expect(await queue.copy(`${root}/a`, `${root}/d`)).toMatchObject({ files: 1 });
  });

  it("is waited out while Redis loads its data", async () => {
    const extra = ["--key-load-delay", "20000", "--loading-process-events-interval-bytes", "1024"];
    const server = await startRedis({ extra: [...extra, "--appendonly", "no", "--rdbcompression", "no"] });
    const { queue } = await joined(server);
    const root = writeTree(server.root, { a: "1" });
    await queue.list();
    await server.redis.mset(Object.fromEntries(Array.from({ length: 150 }, (_, at) => [at, "x".repeat(2000)])));
    await server.redis.save();
    await server.kill().then(server.restart);
    expect(await queue.copy(`${root}/a`, `${root}/b`)).toMatchObject({ files: 1 });
  });
});

describe("a worker that cannot work", () => {
  async function startLimited(...rules: string[]) {
    const server = await startRedis();
    await server.redis.acl("SETUSER", "ann", "on", ">s3cret", "~*", "&*", "+@all", ...rules);
    return { ...server, limited: server.url.replace("//", "//ann:s3cret@") };
  }

  it("is not one that may only not run INFO", async () => {
    const { limited, root } = await startLimited("-@dangerous", "-ping");
    const { queue, messages } = await joined({ url: limited, root: writeTree(root, { a: "1" }) });
    expect([(await queue.copy(`${root}/a`, `${root}/b`)).files, messages]).toEqual([1, []]);
  });

  it.each(["-eval", "-evalsha", "-bzpopmin", "-subscribe", "-publish", "-xadd", "resetchannels", "resetkeys"])(
    "says why and exits 4 under the rule %s",
    async (rule) => {
      const { limited, root, queue, worker } = await startLimited(rule);
      const ended = await urlop(["worker", "--queue", limited]);
      expect(ended).toMatchObject({ code: 4, stderr: expect.stringMatching(/NOPERM|may not run/) });
      expect(ended.stderr).not.toContain("s3cret");
      await worker();
      expect((await queue.copy(`${writeTree(root, { a: "1" })}/a`, `${root}/b`)).files).toBe(1);
    },
  );

  it("stops when its password has been changed", async () => {
    const { limited, root, redis } = await startLimited();
    const { worker } = await joined({ url: limited, root });
    await redis.acl("SETUSER", "ann", "resetpass", ">other");
    await redis.client("KILL", "USER", "ann");
    expect((await failure(worker.finished)).code).toBe("LoginIncorrect");
  });

  it("refuses a Redis that lacks a newer command", async () => {
    const { url } = await startRedis({ extra: ["--rename-command", "LPOS", ""] });
    expect((await failure(startWorker(url))).message).toContain("needs LPOS, which Redis 6.2 and later have");
  });

  it("gives up on a replica, which at its start is refused at once, as it is by a submitter", async () => {
    const server = await startRedis();
    const { worker, messages } = await joined(server);
    await server.redis.replicaof("127.0.0.1", await closedPort());
    for (const words of [["worker"], ["cp", "a", "b"]])
      expect(await urlop([...words, "--queue", server.url])).toMatchObject({
        code: 5,
        stderr: expect.stringContaining("it is a replica"),
      });
    // The clock runs three times as fast.
    const [now, start] = [performance.now.bind(performance), performance.now()];
    const clock = vi.spyOn(performance, "now").mockImplementation(() => start + (now() - start) * 3);
    onTestFinished(() => clock.mockRestore());
    expect((await failure(worker.finished)).message).toMatch(/it is a replica.*gave up/);
    expect(messages.at(-1)).toContain("this worker stops");
  });
});

it("has a worker try a refused login once for many jobs, and again for a retry", async () => {
  const [server, ftp] = [await startRedis(), await startScriptedFtp({ on: { PASS: "530 No" } })];
  const { queue } = await joined(server, {
    registry: testRegistry({ credentials: () => ({ user: "ann", password: "no" }) }),
  });
  const jobs = Array.from({ length: 12 }, (_, at) => queue.copy(`${ftp.url}/${at}`, server.root));
  const codes = await Promise.all(jobs.map(async (job) => (await failure(job)).code));
  expect([new Set(codes), ftp.sent("PASS").length]).toEqual([new Set(["LoginIncorrect"]), 1]);
  await failure(queue.retry(jobs[0].jobId));
  expect(ftp.sent("PASS").length).toBe(2);
});
