import { once } from "node:events";
import fs from "node:fs";
import { selfSignedCertificate } from "urlop/net";
import { describe, expect, it } from "vitest";
import manifest from "../../../package.json" with { type: "json" };
import { BINARY, progressOf, start, startUrlop, urlop } from "../../../test/support/command.ts";
import { startFtpSrv } from "../../../test/support/ftp-srv.ts";
import { startScriptedFtp, unixLine } from "../../../test/support/scripted-ftp.ts";
import { closedPort, startProxy } from "../../../test/support/sockets.ts";
import { noise, readTree, scratch, setTime, writeTree } from "../../../test/support/trees.ts";

const oneLine = (pattern) => expect.stringMatching(new RegExp(`^urlop: [^\\n]*(${pattern.source})[^\\n]*\\n$`));
const inShell = (line, options) =>
  start("bash", ["-o", "pipefail", "-c", `urlop() { "${process.execPath}" "${BINARY}" "$@"; }; ${line}`], options)
    .ended;
const linesOf = ({ stdout }) =>
  stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

it("gives its version, its help with examples, and its protocols", async () => {
  expect(await urlop(["--version"])).toMatchObject({ code: 0, stdout: `${manifest.version}\n` });
  for (const words of [["--help"], ["cp", "--help"]])
    expect(await urlop(words)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/--connections[\s\S]*Examples:\n {2}urlop /),
    });
  expect((await urlop(["protocols"])).stdout).toMatch(/^ftpes: +listChildren stat get put mkdir remove rename/m);
  expect((await urlop([])).code).toBe(2);
});

it("works on a server from mkdir to rm", async () => {
  const { url, root } = await startFtpSrv();
  const cwd = writeTree(scratch(), { "a.txt": "hello" });
  const quietly = async (words, input?) =>
    expect(await urlop(words, { cwd, input })).toMatchObject({ code: 0, stdout: "", stderr: "" });
  await quietly(["mkdir", "-p", `${url}/x/y`]);
  await quietly(["cp", "a.txt", `${url}/x`]);
  await quietly(["cp", "-", `${url}/x/y/piped`], "from stdin");
  await quietly(["mv", `${url}/x/a.txt`, `${url}/x/b.txt`]);
  expect((await urlop(["ls", "-R", `${url}/x`])).stdout).toBe("b.txt\ny\ny/piped\n");
  expect((await urlop(["cat", `${url}/x/*.txt`, `${url}/x/y/piped`])).stdout).toBe("hellofrom stdin");
  expect((await urlop(["cp", `${url}/x/b.txt`, "-"])).stdout).toBe("hello");
  expect(linesOf(await urlop(["stat", "--json", `${url}/x/b.txt`]))).toMatchObject([
    { name: "b.txt", type: "file", size: 5 },
  ]);
  await quietly(["rm", "-r", "--exclude", "piped", `${url}/x`]);
  expect(readTree(root)).toEqual({ "x/y/piped": "from stdin" });
});

it("lists in columns, and as JSON with ISO times", async () => {
  const cwd = writeTree(scratch(), { b: "12345", a: { link: "b" } });
  fs.chmodSync(`${cwd}/b`, 0o4750);
  setTime(`${cwd}/b`, "2020-01-02T03:04:05Z");
  expect((await urlop(["ls", "-l", "."], { cwd })).stdout).toMatch(
    /^lrwxrwxrwx \d+ \d+ - [\d-]+ [\d:]+ a -> b\n-rwsr-x--- \d+ \d+ 5 2020-01-02 03:04 b\n$/,
  );
  expect(linesOf(await urlop(["ls", "--json", "b"], { cwd }))).toMatchObject([
    { name: "b", size: 5, modified: "2020-01-02T03:04:05.000Z" },
  ]);
});

describe("bad input gets one line, the right exit code, and no password", () => {
  it.each([
    [["ls"], 2, /missing required argument/],
    [["ftp://ann:hunter2@host/"], 2, /unknown command/],
    [["ls", "--recursiv", "."], 2, /did you mean --recursive/],
    [["cp", "f"], 2, /needs a source and a target/],
    [["ls", "ftp://host:port/"], 2, /port must be/],
    [["ls", "ftp:///x"], 2, /host/],
    [["ls", "gopher://host/"], 2, /dav, davs, file, ftp, ftpes, ftps, http, https, mem/],
    [["cp", "f", "ftp://ann:hunter2#x@host/"], 2, /%23/],
    [["ls", ".", "--connections", "0"], 2, /connections must be/],
    [["ls", ".", "-o", "ftp.encodng=x"], 2, /did you mean ftp.encoding/],
    [["ls", "ftp://127.0.0.1/", "--proxy", "socks4://ann:hunter2@127.0.0.1"], 2, /proxy/],
    [["ls", "ftpes://127.0.0.1/", "--cacert", "missing.pem"], 2, /missing.pem/],
    [["ls", "missing"], 3, /missing: no such file/],
    [["sync", "missing", "d"], 3, /no such file/],
    [["cp", "f", "no/such"], 3, /no such directory/],
    [["cp", "d", "e"], 1, /is a directory; -r/],
    [["cp", "-r", "d", "d/in"], 1, /into itself/],
    [["mv", "f", "./f"], 1, /the same/],
    [["cp", "f", "d/x", "f"], 1, /not a directory/],
    [["rm", "d"], 1, /-r/],
    [["rm", "-r", "d/."], 1, /refusing/],
    [["rm", "-r", "mem:/"], 1, /refusing/],
    [["mkdir", "d"], 1, /already exists/],
  ])("%j", async (words, code, pattern) => {
    const cwd = writeTree(scratch(), { f: "f", "d/x": "x" });
    const result = await urlop(words, { cwd });
    expect(result).toMatchObject({ code, stdout: "", stderr: oneLine(pattern) });
    expect([result.stderr.includes("hunter2"), readTree(cwd)]).toEqual([false, { f: "f", "d/x": "x" }]);
  });

  it("for a login, a certificate and the network", async () => {
    const tls = await selfSignedCertificate();
    const { url } = await startFtpSrv({ scheme: "ftpes", tls });
    expect(await urlop(["ls", url])).toMatchObject({
      code: 4,
      stderr: oneLine(new RegExp(`-o tls.pin=${tls.fingerprint}`)),
    });
    const wrong = await urlop(["-v", "ls", "-o", `tls.pin=${tls.fingerprint}`, url.replace("s3cret", "wr0ng")]);
    expect(wrong).toMatchObject({ code: 4, stderr: expect.stringMatching(/> PASS \*\*\*\n.*< 530/) });
    expect(wrong.stderr).not.toContain("wr0ng");
    expect(await urlop(["ls", `ftp://127.0.0.1:${await closedPort()}/`])).toMatchObject({
      code: 5,
      stderr: oneLine(/connection refused/),
    });
  });
});

it("never lets a server's control characters reach the terminal", async () => {
  const evil = "\x1b[2J\x07\u009b\u202e";
  const { url } = await startScriptedFtp({
    on: {
      GREETING: `220 ${evil}`,
      LIST: (session) => session.send(`${unixLine(`a${evil}\udce9`)}${evil}\r\n`),
      RETR: `550 ${evil}`,
    },
  });
  const results = [
    await urlop(["ls", url]),
    await urlop(["ls", "-lv", url]),
    await urlop(["ls", "--json", url]),
    await urlop(["cp", "-r", url, "."]),
  ];
  expect(results[0]).toMatchObject({
    code: 1,
    stdout: "a\\x1b[2J\\x07\\u009b\\u202e\\xe9\n",
    stderr: oneLine(/incomplete/),
  });
  expect(linesOf(results[2])[0].name).toBe(`a${evil}\udce9`);
  for (const { stdout, stderr } of results) expect(stdout + stderr).toMatch(/^[ -~\n]+$/);
});

it("takes an argument that is not UTF-8", async () => {
  const cwd = writeTree(scratch(), { "caf\udce9": "bytes" });
  expect(await inShell("urlop cat $'caf\\xe9'", { cwd })).toMatchObject({ code: 0, stdout: "bytes" });
});

it("ends quietly when its reader has seen enough, and loudly when stdout is full", async () => {
  const { url } = await startScriptedFtp({ files: { big: "line\n".repeat(3_000_000) } });
  expect(await inShell(`urlop cat ${url}/big | head -n 1`)).toMatchObject({ code: 0, stdout: "line\n", stderr: "" });
  expect(await inShell(`urlop cat ${url}/big > /dev/full`)).toMatchObject({
    code: 1,
    stderr: oneLine(/no space left/),
  });
});

it("exits 130 on Ctrl-C, keeps the old file, and goes on from there next time", async () => {
  const cwd = writeTree(scratch(), { from: noise(5_000_000), to: "old" });
  const running = startUrlop(["cp", "--json", "--limit-rate", "200K", "from", "to"], { cwd });
  await progressOf(running, 20_000);
  running.child.kill("SIGINT");
  expect([await running.ended, readTree(cwd).to]).toMatchObject([{ code: 130, stderr: "" }, "old"]);
  expect(linesOf(await urlop(["cp", "--json", "from", "to"], { cwd })).at(-1).result.bytes).toBeLessThan(4_990_000);
  expect(readTree(cwd)).toEqual({ from: readTree(cwd).from, to: readTree(cwd).from });
});

it("prints sync's plan and check's differences, with filters in the order typed", async () => {
  const cwd = writeTree(scratch(), { "a/keep.log": "", "a/x.log": "", "a/d/y": "", "b/old": "", "b/z.log": "" });
  const flags = ["--include", "keep.log", "--exclude", "*.log"];
  const sorted = ({ code, stdout }) => [code, ...stdout.trim().split("\n").sort()];
  expect(sorted(await urlop(["sync", "--delete", "--dry-run", ...flags, "a", "b"], { cwd }))).toEqual([
    0,
    "copy    d/y",
    "copy    keep.log",
    "delete  old",
    "mkdir   d",
  ]);
  expect(sorted(await urlop([...flags, "check", "a", "b"], { cwd }))).toEqual([
    1,
    "extra   old",
    "missing d",
    "missing d/y",
    "missing keep.log",
  ]);
  expect(await urlop(["sync", "--delete", "--max-delete", "0", ...flags, "a", "b"], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("--max-delete allows 0"),
  });
  expect((await urlop(["sync", "--delete", ...flags, "a", "b"], { cwd })).code).toBe(0);
  expect([await urlop([...flags, "check", "a", "b"], { cwd }), readTree(`${cwd}/b`)]).toMatchObject([
    { code: 0, stdout: "" },
    { "z.log": "" },
  ]);
});

it("lists each failure of a tree, and then what was done", async () => {
  const { url } = await startScriptedFtp();
  const cwd = writeTree(scratch(), { "d/good": "", "d/bad\n1": "", "d/bad\n2": "" });
  expect(await urlop(["cp", "-r", "d", url], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^(urlop: .*bad%0A\d: FTP cannot carry.*\n){2}1 file copied, 2 failed\n$/),
  });
});

it("sends raw commands from the URL's directory, and stops at a refusal", async () => {
  const server = await startScriptedFtp({ files: { d: null } });
  expect(await urlop(["quote", `${server.url}/d`, "PWD", "BOGUS x", "SYST"])).toMatchObject({
    code: 1,
    stdout: '257 "/d"\n500 Unknown command\n',
  });
  expect(server.sent("SYST")).toEqual([]);
});

describe("logins and settings", () => {
  it("takes a password from the URL, then netrc, then the environment, and never waits for one", async () => {
    const server = await startScriptedFtp();
    const cwd = writeTree(scratch(), { ".netrc": "machine 127.0.0.1 login ann password from-netrc\n" });
    const as = (login, env = { URLOP_PASSWORD: "from-env" }) =>
      urlop(["ls", server.url.replace("//", `//${login}`)], { cwd, env });
    for (const login of ["ann:from-url@", "ann@", "", "bob@", "anonymous@"]) await as(login);
    await as("bob@", {});
    expect(server.sent("PASS")).toEqual(
      ["from-url", "from-netrc", "from-netrc", "from-env", "anonymous@", ""].map((password) => `PASS ${password}`),
    );
  });

  it("asks for a password on a terminal, and does not show it", async () => {
    const server = await startScriptedFtp({ files: { listed: "" } });
    const { child, ended } = start(
      "script",
      ["-qec", `"${process.execPath}" "${BINARY}" ls ${server.url.replace("//", "//ann@")}`, "/dev/null"],
      { input: null },
    );
    await once(child.stdout, "data");
    child.stdin.write("typed-secret\r");
    expect([await ended, server.sent("PASS")]).toMatchObject([
      { code: 0, stdout: expect.stringMatching(/^Password for ann@127.0.0.1:\d+: \s+listed\s+$/) },
      ["PASS typed-secret"],
    ]);
  });

  it("reads the usual config file, with flags over host tables over the top level", async () => {
    const server = await startScriptedFtp({ on: { PASS: "332 Account", ACCT: "230 In" } });
    const cwd = writeTree(scratch(), {
      ".config/urlop/config.toml": 'ftp.account = "top"\n[hosts."127.0.0.1"]\nftp.account = "host"\n',
    });
    for (const words of [
      [server.url],
      [server.url.replace("127.0.0.1", "localhost")],
      ["-o", "ftp.account=flag", server.url],
    ])
      await urlop(["ls", ...words], { cwd });
    expect(server.sent("ACCT")).toEqual(["ACCT host", "ACCT top", "ACCT flag"]);
    expect(await urlop(["ls", ".", "--config", "none.toml"])).toMatchObject({ code: 2, stderr: oneLine(/none.toml/) });
  });

  it("obeys ALL_PROXY and NO_PROXY", async () => {
    const [server, proxy] = [await startScriptedFtp(), await startProxy("socks5")];
    for (const NO_PROXY of ["example.org,127.0.0.1", "example.org"]) {
      expect([
        proxy.targets,
        (await urlop(["ls", server.url], { env: { ALL_PROXY: proxy.url, NO_PROXY } })).code,
      ]).toEqual([NO_PROXY.includes(",") ? [] : expect.arrayContaining([`127.0.0.1:${server.port}`]), 0]);
    }
  });
});

describe("batch", () => {
  const script = (url) => `# comment\n\nmkdir "${url}/a b"\ncat ${url}/missing\nurlop mkdir ${url}/c  # note\n`;

  it.each([
    [[], { "a b": null }],
    [["--keep-going"], { "a b": null, c: null }],
  ])("with %j names the failing line, over one connection", async (flags, tree) => {
    const server = await startScriptedFtp();
    const input = Buffer.from(`\ufeff${script(server.url).replaceAll("\n", " \r\n")}`, "utf16le");
    expect(await urlop(["batch", ...flags, "-"], { input })).toMatchObject({
      code: 3,
      stderr: oneLine(/line 4: .*missing/),
    });
    expect([readTree(server.root), server.sessions.length]).toEqual([tree, 1]);
  });
});

it("copies the sources in a list, or the listed paths below a source", async () => {
  const cwd = writeTree(scratch(), {
    "s/a b": "1",
    "s/d/c": "2",
    "s/other": "3",
    sources: "s/a b\r\n\r\ns/d/c\r\n",
    paths: '"a b"\nd/c  \n',
  });
  expect((await urlop(["cp", "--files-from", "sources", "flat"], { cwd })).code).toBe(0);
  expect((await urlop(["cp", "--files-from", "paths", "s", "tree"], { cwd })).code).toBe(0);
  expect([readTree(`${cwd}/flat`), readTree(`${cwd}/tree`)]).toEqual([
    { "a b": "1", c: "2" },
    { "a b": "1", "d/c": "2" },
  ]);
});

it("ends although it is waiting on a pipe that nobody opens", async () => {
  expect(await inShell("mkfifo p; urlop cat -o timeout=200ms p")).toMatchObject({
    code: 5,
    stderr: oneLine(/timed out/),
  });
});
