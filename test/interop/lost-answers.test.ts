import fs from "node:fs";
import type { ServerResponse } from "node:http";
import { describe, expect, it } from "vitest";
import { startReverseProxy } from "../support/reverse-proxy.ts";
import { readTree, type Tree, writeTree } from "../support/trees.ts";
import { CLEAN, type HostName, startHost } from "./hosts.ts";

type Loss = "a closed connection" | 500 | 502 | 504;
const LOSSES: Loss[] = ["a closed connection", 500, 502, 504];

const lose = (response: ServerResponse, loss: Loss) =>
  typeof loss === "number" ? response.writeHead(loss).end() : response.destroy();

/**
 * Starts a WebDAV server behind a proxy that loses the answer to the first request that matches and has changed
 * anything. It notes each later request that matches.
 */
async function startLossy(name: HostName, tree: Tree, request: RegExp, loss: Loss, meanwhile: Tree = {}) {
  const host = await startHost(name, tree);
  const sentAfterLoss: string[] = [];
  let isLost = false;
  const proxy = await startReverseProxy(host.port, async (heard, response, forward) => {
    if (!request.test(`${heard.method} ${heard.url}`)) return;
    if (isLost) return sentAfterLoss.push(heard.url);
    const before = JSON.stringify(readTree(host.pub));
    const answer = await forward();
    if (JSON.stringify(readTree(host.pub)) === before) return answer();
    isLost = true;
    host.serve(meanwhile);
    lose(response, loss);
  });
  return { ...host, url: `dav://127.0.0.1:${proxy.port}/pub`, outcome: () => ({ isLost, sentAfterLoss }) };
}

const ONCE = { isLost: true, sentAfterLoss: [] };

describe.each<HostName>(["rclone", "nginx", "Apache"])("WebDAV on %s", (name) => {
  it.each(LOSSES)("moves a file over another once, when the answer is lost to %s", async (loss) => {
    const { url, pub, run, outcome } = await startLossy(name, { a: "new", b: "older" }, /^MOVE .*a$/, loss);
    const ended = await run("mv", `${url}/a`, `${url}/b`);
    expect([readTree(pub), outcome(), ended]).toEqual([{ b: "new" }, ONCE, expect.objectContaining(CLEAN)]);
  });

  it.each(LOSSES)("moves the old file aside once, when the answer is lost to %s", async (loss) => {
    const { url, pub, run, outcome } = await startLossy(name, { a: "new", b: "older" }, /^MOVE .*b$/, loss);
    const ended = await run("mv", `${url}/a`, `${url}/b`);
    expect([readTree(pub), outcome(), ended]).toEqual([{ b: "new" }, ONCE, expect.objectContaining(CLEAN)]);
  });

  it.each<Loss>(["a closed connection", 502])("gives an upload its name once, after %s", async (loss) => {
    const { url, pub, cwd, run, outcome } = await startLossy(name, { b: "older" }, /^MOVE .*partial$/, loss);
    writeTree(cwd, { a: "new" });
    expect(await run("mv", "a", `${url}/b`)).toMatchObject(CLEAN);
    expect([readTree(pub), readTree(cwd), outcome()]).toEqual([{ b: "new" }, {}, ONCE]);
  });

  it("renames a directory once, when the answer is lost", async () => {
    const { url, pub, run, outcome } = await startLossy(name, { "d/file": "text" }, /^MOVE/, 504);
    expect(await run("mv", `${url}/d`, `${url}/e`)).toMatchObject(CLEAN);
    expect([readTree(pub), outcome()]).toEqual([{ "e/file": "text" }, ONCE]);
  });
});

it.each(LOSSES)("spares the next file of a name, when the answer to a DELETE is lost to %s", async (loss) => {
  const next = { order: "the second one" };
  const { url, pub, cwd, run, outcome } = await startLossy("nginx", { order: "first" }, /^DELETE/, loss, next);
  const ended = await run("mv", `${url}/order`, ".");
  expect([readTree(pub), readTree(cwd), outcome()]).toEqual([next, { order: "first" }, ONCE]);
  expect(ended).toMatchObject(CLEAN);
});

it.each(LOSSES)("does not move the next file of a name over the first, when the answer is lost to %s", async (loss) => {
  const next = { a: "the second one" };
  const { url, pub, run, outcome } = await startLossy("rclone", { a: "first", b: "old" }, /^MOVE .*a$/, loss, next);
  const ended = await run("mv", `${url}/a`, `${url}/b`);
  expect([readTree(pub), outcome(), ended]).toEqual([{ ...next, b: "first" }, ONCE, expect.objectContaining(CLEAN)]);
});

it.each<Loss>(["a closed connection", 504])("sends a MOVE again that never arrived, after %s", async (loss) => {
  const { port, pub, run } = await startHost("nginx", { a: "new", b: "older" });
  let moves = 0;
  const proxy = await startReverseProxy(port, ({ method }, response) => {
    if (method === "MOVE" && moves++ === 0) lose(response, loss);
  });
  const url = `dav://127.0.0.1:${proxy.port}/pub`;
  expect(await run("mv", `${url}/a`, `${url}/b`)).toMatchObject(CLEAN);
  expect(readTree(pub)).toEqual({ b: "new" });
});

it.each(LOSSES)("sends a drop box an order once, when the answer to the PUT is lost to %s", async (loss) => {
  const { port, pub, cwd, run } = await startHost("nginx");
  const delivered: Tree[] = [];
  const proxy = await startReverseProxy(port, async ({ method }, response, forward) => {
    if (method !== "PUT") return;
    const answer = await forward();
    delivered.push(readTree(pub));
    fs.rmSync(`${pub}/order`);
    if (delivered.length === 1) lose(response, loss);
    else answer();
  });
  writeTree(cwd, { order: "one crate" });
  const { code, stderr } = await run("cp", "--inplace", "order", `dav://127.0.0.1:${proxy.port}/pub/`);
  expect(delivered).toEqual([{ order: "one crate" }]);
  expect([code, stderr]).toEqual([loss === 500 || loss === 502 ? 1 : 5, expect.stringContaining("not sent again")]);
});
