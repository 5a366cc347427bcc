import { execFileSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { expect, it } from "vitest";
import { progressOf, startUrlop, urlop } from "../support/command.ts";
import { closedPort } from "../support/sockets.ts";
import { noise, readTree, scratch, writeTree } from "../support/trees.ts";
import { startRedis } from "./redis.ts";
import { certificate, startServer } from "./servers.ts";

const TREE = Object.fromEntries(
  Array.from({ length: 12 }, (_, at) => [`from/${at % 3}/${at}`, noise(400_000, `${at}`)]),
);
const resultIn = ({ stdout }) => JSON.parse(stdout.trim().split("\n").at(-1)).result;

/** A sync that a slow worker has begun. */
async function underWay() {
  const server = await startRedis();
  const { root, url } = server;
  writeTree(root, { ...TREE, "to/extra": "x" });
  const worker = await server.workerProcess(["--limit-rate", "500K"]);
  const submitter = startUrlop(["sync", "--delete", "--json", "--queue", url, "from", "to"], { cwd: root });
  await progressOf(submitter, 1);
  const finishes = async () => {
    const ended = await submitter.ended;
    expect([ended.code, resultIn(ended)]).toMatchObject([0, { files: 12, deleted: 1 }]);
    expect(readTree(`${root}/to`)).toEqual(readTree(`${root}/from`));
  };
  return { ...server, worker, submitter, finishes };
}

it("has another worker take over after kill -9", async () => {
  const { worker, workerProcess, finishes } = await underWay();
  worker.child.kill("SIGKILL");
  await workerProcess();
  await finishes();
});

it("is not harmed by a worker that wakes after it was given up for dead", async () => {
  const { worker, workerProcess, finishes, root } = await underWay();
  worker.child.kill("SIGSTOP");
  await workerProcess();
  await finishes();
  worker.child.kill("SIGCONT");
  worker.child.kill("SIGTERM");
  expect([(await worker.ended).code, readTree(`${root}/to`)]).toEqual([0, readTree(`${root}/from`)]);
});

it("loses no job when Redis is killed and comes back", async () => {
  const { kill, restart, workerProcess, worker, finishes } = await underWay();
  await Promise.all([kill(), once(worker.child.stderr, "data")]);
  await restart();
  await workerProcess();
  await finishes();
});

it("lets a worker finish its task at SIGTERM, and hands it back at SIGINT", async () => {
  const { worker, workerProcess, finishes, root, submitter, queue } = await underWay();
  worker.child.kill("SIGTERM");
  expect((await worker.ended).code).toBe(0);
  expect(Object.keys(readTree(`${root}/to`)).filter((name) => name.endsWith(".partial"))).toEqual([]);
  const second = await workerProcess(["--limit-rate", "100K"]);
  await progressOf(submitter, (await queue.list())[0].bytesDone + 1);
  second.child.kill("SIGINT");
  expect((await second.ended).code).toBe(130);
  await workerProcess();
  await finishes();
});

it("lets a worker go at SIGTERM though Redis has gone", async () => {
  const { worker, kill } = await underWay();
  worker.child.kill("SIGTERM");
  await kill();
  expect((await worker.ended).code).toBe(0);
});

it("lets the submitter leave and come back", async () => {
  const { submitter, url, workerProcess } = await underWay();
  submitter.child.kill("SIGINT");
  const { code, stderr } = await submitter.ended;
  const id = /job (\w+) goes on/.exec(stderr)[1];
  await workerProcess();
  expect([code, resultIn(await urlop(["jobs", "--queue", url, "--json", "follow", id])).files]).toEqual([130, 12]);
  expect(JSON.parse((await urlop(["jobs", "--queue", url, "--json"])).stdout)).toMatchObject({
    id,
    state: "done",
    files: 12,
    bytesTotal: 4_800_000,
  });
});

it("says when there are no workers, and lists, cancels and retries a detached job", async () => {
  const { url, root, workerProcess } = await startRedis();
  writeTree(root, { a: "1" });
  const run = (...words) => urlop([...words, "--queue", url], { cwd: root });
  const detached = await run("cp", "--detach", "a", "b");
  expect(detached).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^[0-9a-f]{12}\n$/),
    stderr: expect.stringContaining("no workers"),
  });
  const id = detached.stdout.trim();
  expect((await run("jobs", "cancel", id)).code).toBe(0);
  expect((await run("jobs")).stdout).toMatch(new RegExp(`^${id}  cancelled .* copy ${root}/a -> ${root}/b`));
  const retry = startUrlop(["jobs", "retry", id, "--queue", url]);
  expect(`${await once(retry.child.stderr, "data")}`).toContain("no workers");
  await workerProcess();
  const ends = [
    await retry.ended,
    await run("cp", "missing", "c"),
    await run("cp", "a", "/etc/"),
    await run("jobs", "follow", "nonesuch"),
  ];
  expect([ends.map(({ code }) => code), readTree(root)]).toEqual([[0, 3, 4, 3], { a: "1", b: "1" }]);
});

it("never lets a password reach Redis or the terminal", async () => {
  const [{ url, root, folder, workerProcess, port }, server] = [
    await startRedis({ password: "redis-word" }),
    await startServer("proftpd"),
  ];
  writeTree(root, { a: "1" });
  const worker = await workerProcess(["-v"], { env: { URLOP_PASSWORD: server.password } });
  const to = server.url.replace(`:${server.password}`, "");
  const runs = [
    await urlop(["cp", "--queue", url, `${root}/a`, server.url]),
    await urlop(["cp", "--queue", `redis://127.0.0.1:${port}`, "-o", "sftp.passphrase=key-word", `${root}/a`, to], {
      env: { URLOP_QUEUE_PASSWORD: "redis-word" },
    }),
    await urlop(["jobs", "--queue", url.replace("redis-word", "wrong-word")]),
  ];
  worker.child.kill("SIGTERM");
  expect([runs.map(({ code }) => code), readTree(server.pub)]).toEqual([[2, 0, 4], { a: "1" }]);
  const stored = execFileSync("sh", ["-c", "cat appendonlydir/*"], { cwd: folder, encoding: "latin1" });
  expect(stored).toContain(to);
  expect(
    stored + JSON.stringify([...runs, await worker.ended].map(({ stdout, stderr }) => stdout + stderr)),
  ).not.toContain("-word");
});

it("reaches Redis over TLS, if it is trusted", async () => {
  const [folder, port, { cert, key }] = [scratch(), await closedPort(), await certificate];
  fs.writeFileSync(`${folder}/cert`, cert);
  fs.writeFileSync(`${folder}/key`, key);
  await startRedis({
    extra: [
      "--tls-port",
      `${port}`,
      "--tls-cert-file",
      `${folder}/cert`,
      "--tls-key-file",
      `${folder}/key`,
      "--tls-auth-clients",
      "no",
    ],
  });
  const words = ["jobs", "--queue", `rediss://127.0.0.1:${port}/3`];
  expect([await urlop([...words, "--cacert", `${folder}/cert`]), await urlop(words)]).toMatchObject([
    { code: 0, stdout: "" },
    { code: 4 },
  ]);
});

it("shows the command's flags in a stored failure, for the submitter, a later follower and the worker", async () => {
  const { root, url, queue, workerProcess } = await startRedis();
  writeTree(root, { "from/a": "a", "to/extra": "x" });
  const worker = await workerProcess();
  const submitted = await urlop(["sync", "--delete", "--max-delete", "0", "--queue", url, "from", "to"], { cwd: root });
  const [{ id }] = await queue.list();
  const followed = await urlop(["jobs", "--json", "--queue", url, "follow", id]);
  worker.child.kill("SIGTERM");
  for (const text of [submitted.stderr, followed.stdout, (await worker.ended).stderr])
    expect(text).toContain("--max-delete allows 0");
  await expect(queue.follow(id)).rejects.toThrow("the option maxDelete allows 0");
});
