import fs from "node:fs";
import { Readable } from "node:stream";
import { copy, getText, put, sync } from "urlop";
import { testProtocol } from "urlop/testkit";
import { describe, expect, it } from "vitest";
import { runProgram } from "../support/command.ts";
import { failure, record, testRegistry } from "../support/library.ts";
import { noise, readTree, scratch, writeTree } from "../support/trees.ts";
import { CLEAN, withCommand } from "./hosts.ts";
import { startOddSftp, startRcloneSftp } from "./odd-sftp.ts";
import { startProftpdSftp, startSshd } from "./sshd.ts";

const accessTo = ({ settings }, more = {}) => ({ ...settings, registry: testRegistry(), ...more });

testProtocol({
  name: "asyncssh",
  url: "sftp://127.0.0.1/",
  setUp: () => startOddSftp().then(({ url, settings }) => ({ url, ...settings })),
});

describe("a server that allows one open file", () => {
  const tree = Object.fromEntries(
    Array.from({ length: 30 }, (_, at) => [`d${at % 3}/${at}`, noise(at * 3000, `${at}`)]),
  );

  it.each([true, undefined])("takes a tree up, across and down, with sftp.oneAtATime %s", async (oneAtATime) => {
    const server = await startOddSftp({ mostOpenFiles: 1 });
    const [here, back] = [writeTree(scratch(), tree), scratch()];
    const fresh = () => accessTo(server, { "sftp.oneAtATime": oneAtATime });
    await sync(here, `${server.url}/a`, fresh());
    await sync(`${server.url}/a`, `${server.url}/b`, fresh());
    await sync(`${server.url}/b`, back, fresh());
    expect([readTree(`${server.pub}/a`), readTree(back)]).toEqual([readTree(here), readTree(here)]);
  });

  it("is not what a file that fails for another reason is taken for", async () => {
    const server = await startOddSftp();
    writeTree(server.pub, { ...tree, "d0/x.broken": "x" });
    const back = scratch();
    const { summary } = await failure(sync(server.url, back, accessTo(server)));
    expect([summary.files, summary.failures.map(({ message }) => message)]).toEqual([
      30,
      [expect.stringMatching(/x\.broken: the server refused$/)],
    ]);
  });
});

describe("a mailbox that acts when a download is closed", () => {
  it("sees the command stay for the answer", async () => {
    const { url, pub, run } = withCommand(await startOddSftp({ marksFetched: true }));
    writeTree(pub, { a: "1", b: "2" });
    expect([await run("cat", `${url}/a`), await run("cp", `${url}/b`, ".")]).toMatchObject([CLEAN, CLEAN]);
    expect(fs.readdirSync(pub)).toEqual(["a.fetched", "b.fetched"]);
  });

  it("sees a program stay for the answer", async () => {
    const { url, pub, settings } = await startOddSftp({ marksFetched: true });
    writeTree(pub, { a: "1" });
    const program = `import { get } from "urlop"; await get("${url}/a", ${JSON.stringify(settings)}); process.exit();`;
    expect([await runProgram(program), fs.readdirSync(pub)]).toMatchObject([CLEAN, ["a.fetched"]]);
  });

  it("still gives its files if it never answers", async () => {
    const server = await startOddSftp({ refuses: ["close"], by: "silence" });
    writeTree(server.pub, { a: "1" });
    expect(await getText(`${server.url}/a`, accessTo(server))).toBe("1");
  });
});

describe("links", () => {
  it.each([
    ["asyncssh", startOddSftp],
    ["ProFTPD", startProftpdSftp],
    ["ProFTPD with no chroot", () => startProftpdSftp({ chroot: false })],
    ["OpenSSH", startSshd],
  ])("are made where they belong on %s, and can be synced again and changed", async (_, start) => {
    const { url, pub, cwd, run, serve } = withCommand(await start());
    serve({});
    const tree = { a: "1", "d/b": "2", "d/up": { link: "../a" }, l: { link: "a" }, nowhere: { link: "missing" } };
    writeTree(`${cwd}/t`, tree);
    expect(await run("sync", "t", `${url}/t`)).toMatchObject(CLEAN);
    expect(JSON.parse((await run("sync", "--json", "t", `${url}/t`)).stdout.trim().split("\n").at(-1))).toMatchObject({
      result: { files: 0, unchanged: 5 },
    });
    fs.rmSync(`${cwd}/t/l`);
    writeTree(`${cwd}/t`, { l: { link: "d/b" } });
    expect(await run("sync", "t", `${url}/t`)).toMatchObject(CLEAN);
    expect(readTree(pub)).toEqual(readTree(cwd));
  });

  it("are skipped with an event by a server that makes none", async () => {
    const server = await startRcloneSftp();
    const syncing = sync(writeTree(scratch(), { a: "1", l: { link: "a" } }), `${server.url}/t`, accessTo(server));
    const events = record(syncing);
    expect([await syncing, readTree(server.pub)]).toMatchObject([{ files: 1, skipped: 1 }, { "t/a": "1" }]);
    expect(events).toContainEqual(expect.objectContaining({ type: "skipped", path: "l" }));
  });
});

describe("rclone's server, which writes only whole files", () => {
  it("is sent no append, which would empty the file", async () => {
    const server = await startRcloneSftp();
    writeTree(server.pub, { log: "first" });
    const { code } = await failure(put(`${server.url}/log`, "second", accessTo(server, { append: true })));
    expect([code, readTree(server.pub)]).toEqual(["Unsupported", { log: "first" }]);
  });
});

describe("a server with a limit on names", () => {
  it.each([
    [143, "n".repeat(130)],
    [143, `${"é".repeat(69)}.text`],
    [64, "n".repeat(64)],
  ])("replaces a file where it takes %i bytes, and the usual partial does not fit", async (longestName, name) => {
    const server = await startOddSftp({ longestName });
    writeTree(server.pub, { [name]: "old" });
    await copy(`${writeTree(scratch(), { [name]: "new" })}/.`, server.url, accessTo(server));
    expect(readTree(server.pub)).toEqual({ [name]: "new" });
  });

  it("takes a stream and a put under a long name", async () => {
    const server = await startOddSftp({ longestName: 143 });
    const [a, b] = ["a".repeat(130), "b".repeat(130)];
    writeTree(server.pub, { [a]: "old", [b]: "old" });
    await copy(Readable.from(["1"]), `${server.url}/${a}`, accessTo(server));
    await put(`${server.url}/${b}`, Readable.from(["2"]), accessTo(server));
    expect(readTree(server.pub)).toEqual({ [a]: "1", [b]: "2" });
  });
});
