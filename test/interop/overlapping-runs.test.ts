import fs from "node:fs";
import { connect, type Socket } from "node:net";
import { describe, expect, it } from "vitest";
import { progressOf } from "../support/command.ts";
import { gate } from "../support/library.ts";
import { listen } from "../support/sockets.ts";
import { noise, readTree, summarise, writeTree } from "../support/trees.ts";
import { CLEAN, type HostName, startHost } from "./hosts.ts";

const DATA = noise(2_000_000);
const WHOLE = summarise(DATA);
const RESUMED = { code: 0, stderr: expect.stringMatching(/^urlop: going on with an unfinished \w+ to \S+\/new\n$/) };

/** Starts a slow command, and suspends it once it has sent some bytes. */
async function suspended(host: Awaited<ReturnType<typeof startHost>>, words: string[], bytes = 100_000) {
  const running = host.start(...words, "--json", "--limit-rate", "1M");
  await progressOf(running, bytes);
  running.child.kill("SIGSTOP");
  const end = (signal: NodeJS.Signals) => running.child.kill(signal) && running.ended;
  return { resume: () => end("SIGCONT"), kill: () => end("SIGKILL") };
}

describe.each<HostName>(["ProFTPD's SFTP", "ProFTPD", "OpenSSH", "vsftpd"])("two uploads of one file to %s", (name) => {
  it("leave it whole after each that succeeds, and one does", async () => {
    const host = await startHost(name);
    writeTree(host.cwd, { big: DATA });
    const words = ["cp", "big", host.url];
    const runs = [await suspended(host, words, 700_000), await suspended(host, words)];
    const codes = [];
    for (const { resume } of runs) {
      const { code } = await resume();
      codes.push(code);
      expect(code === 0 ? [WHOLE] : [WHOLE, undefined]).toContain(readTree(host.pub).big);
    }
    expect([readTree(host.pub), codes]).toEqual([{ big: WHOLE }, expect.arrayContaining([0])]);
  });
});

it("leaves no hole when ProFTPD gets one run's STOR while another is midway through the file", async () => {
  const host = await startHost("ProFTPD");
  writeTree(host.cwd, { big: DATA });
  const [asked, allowed] = [gate(), gate()];
  const relay = async (client: Socket) => {
    const server = connect(host.port, "127.0.0.1").on("error", () => {});
    server.pipe(client).on("close", () => server.destroy());
    for await (const chunk of client) {
      if (chunk.includes("STOR ")) await Promise.all([asked.open(), allowed.opened]);
      server.write(chunk);
    }
  };
  const { port } = await listen((client) => relay(client).catch(() => {}));
  const starting = suspended(host, ["cp", "big", host.url.replace(`:${host.port}`, `:${port}`)]);
  await asked.opened;
  const first = await suspended(host, ["cp", "big", host.url], 800_000);
  allowed.open();
  const second = await starting;

  const { code } = await first.resume();
  expect(readTree(host.pub).big).toBe(code === 0 ? WHOLE : undefined);
  const codes = [code, (await second.resume()).code];
  expect([readTree(host.pub), codes]).toEqual([{ big: WHOLE }, expect.arrayContaining([0])]);
});

describe.each<HostName>(["OpenSSH", "ProFTPD's SFTP", "vsftpd", "nginx", "Apache", "rclone"])(
  "a file that someone else makes on %s during the upload",
  (name) => {
    it.each(["cp", "mv"])("is kept by %s -n, as is the source", async (verb) => {
      const host = await startHost(name);
      writeTree(host.cwd, { big: DATA });
      const { resume } = await suspended(host, [verb, "-n", "big", host.url]);
      host.serve({ big: "theirs" });
      const { code } = await resume();
      expect([readTree(host.pub), readTree(host.cwd), code]).toEqual([{ big: "theirs" }, { big: WHOLE }, 0]);
    });
  },
);

describe.each<HostName>(["vsftpd", "OpenSSH", "nginx"])(
  "a tree that was killed on its way to a new name on %s",
  (name) => {
    it.each([["cp", "-r"], ["mv"]])("goes on under that name when %s is run again", async (...verb) => {
      const host = await startHost(name);
      const expected = readTree(writeTree(`${host.cwd}/src`, { a: "first", "below/big": DATA, z: "last" }));
      const words = [...verb, "src", `${host.url}/new`];
      await (await suspended(host, words)).kill();
      const left = fs.readdirSync(`${host.pub}/new`);

      expect(await host.run(...words)).toMatchObject(RESUMED);
      expect([readTree(`${host.pub}/new`), fs.readdirSync(host.pub)]).toEqual([expected, ["new"]]);
      expect(fs.readdirSync(host.cwd)).toEqual(verb[0] === "mv" ? [] : ["src"]);
      expect(left).toContainEqual(expect.stringMatching(/^urlop-unfinished\.\w+\.partial$/));
    });
  },
);

it("goes on with a killed download of a tree, and copies into it once it is finished", async () => {
  const host = await startHost("vsftpd", { "src/big": DATA });
  const words = ["cp", "-r", `${host.url}/src`, "new"];
  await (await suspended(host, words)).kill();
  expect(await host.run(...words)).toMatchObject(RESUMED);
  expect(readTree(host.cwd)).toEqual({ "new/big": WHOLE });
  expect(await host.run(...words)).toMatchObject(CLEAN);
  expect(readTree(host.cwd)).toEqual({ "new/big": WHOLE, "new/src/big": WHOLE });
});
