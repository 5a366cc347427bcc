import fs from "node:fs";
import { describe, expect, it, vi } from "vitest";
import { startUrlop, urlop } from "../support/command.ts";
import { noise, readTree, scratch, summarise, writeTree } from "../support/trees.ts";
import { MAKES, startServer } from "./servers.ts";

const DATA = noise(6_000_000);
const CASES = MAKES.flatMap((make) =>
  [undefined, "explicit" as const].flatMap((tls) => ["down", "up"].map((way) => ({ make, tls, way }))),
);

describe.each(CASES)("$make, TLS $tls, $way", ({ make, tls, way }) => {
  /** Starts a slow copy over an old file, and waits until its partial has some bytes. */
  async function midway(rate: string) {
    const [server, local] = [await startServer(make, { tls }), scratch()];
    const [source, target] = way === "down" ? [server.pub, local] : [local, server.pub];
    writeTree(source, { big: DATA });
    writeTree(target, { big: "old" });
    server.handOver();
    const words = [
      "cp",
      "--json",
      "--cacert",
      server.caFile,
      ...(way === "down" ? [`${server.url}/big`, local] : [`${local}/big`, server.url]),
    ];
    const running = startUrlop([...words, "--limit-rate", rate]);
    const partialSize = () =>
      fs.statSync(`${target}/${fs.readdirSync(target).find((name) => name.endsWith(".partial"))}`).size;
    await vi.waitFor(() => expect(partialSize()).toBeGreaterThan(100_000), { timeout: 30_000, interval: 5 });
    return { server, target, words, running, partialSize };
  }

  it.each([
    ["SIGKILL", null],
    ["SIGINT", 130],
  ] as const)("goes on from where it was after %s", async (signal, code) => {
    const { target, words, running, partialSize } = await midway("500K");
    running.child.kill(signal);
    expect([(await running.ended).code, readTree(target).big]).toEqual([code, "old"]);
    const kept = partialSize();
    const again = await urlop(words);
    expect([again.code, readTree(target)]).toEqual([0, { big: summarise(DATA) }]);
    expect(JSON.parse(again.stdout.trim().split("\n").at(-1)).result.bytes).toBeLessThanOrEqual(DATA.length - kept);
  });

  it("outlives a server that is killed and started again", async () => {
    const { server, target, running } = await midway("4M");
    await server.kill();
    await server.restart();
    expect([await running.ended, readTree(target)]).toMatchObject([{ code: 0, stderr: "" }, { big: summarise(DATA) }]);
    expect(fs.readdirSync(target)).toEqual(["big"]);
  });
});
