import fs from "node:fs";
import { Readable } from "node:stream";
import { copy, getText, move, put, sync } from "urlop";
import { describe, expect, it } from "vitest";
import { failure, testRegistry } from "../support/library.ts";
import { noise, readTree, scratch, summarise, writeTree } from "../support/trees.ts";
import { CLEAN, withCommand } from "./hosts.ts";
import { startOddSftp } from "./odd-sftp.ts";
import { startServer } from "./servers.ts";
import { startProftpdSftp, startSshd } from "./sshd.ts";

const BYTES = noise(100_000);
const FILE = summarise(BYTES);
const ONLY_TRANSFERS = "internal-sftp -p open,close,read,write";

async function open(starting, there = {}) {
  const host = withCommand(await starting);
  host.serve(there);
  return { ...host, access: { ...host.settings, registry: testRegistry() } };
}

/** Gets and puts in each of the usual ways, and expects just those files at both ends. */
async function getsAndPuts(starting) {
  const { url, pub, cwd, access } = await open(starting, { theirs: BYTES, old: "a longer text" });
  writeTree(cwd, { ours: BYTES, old: "new" });
  await copy(`${url}/theirs`, cwd, access);
  expect(await getText(`${url}/old`, access)).toBe("a longer text");
  await copy(`${cwd}/ours`, `${url}/`, { ...access, parents: false });
  await copy(`${cwd}/ours`, `${url}/named`, { ...access, parents: false });
  await copy(`${cwd}/old`, `${url}/`, { ...access, inPlace: true });
  await put(`${url}/text`, "text", access);
  expect([readTree(cwd), readTree(pub)]).toEqual([
    { theirs: FILE, ours: FILE, old: "new" },
    { theirs: FILE, ours: FILE, named: FILE, old: "new", text: "text" },
  ]);
}

describe("a get and a put work", () => {
  const requests =
    "lstat fstat setstat fsetstat opendir readdir remove mkdir rmdir realpath stat rename readlink symlink";
  const extensions = "posix-rename fsync limits hardlink";
  it.each([...`${requests} ${extensions}`.split(" "), "stat,lstat", "rename,posix-rename", "stat,lstat,opendir"])(
    "where OpenSSH denies %s",
    (denied) => getsAndPuts(startSshd({ command: `internal-sftp -P ${denied}` })),
  );

  it("where OpenSSH allows only transfers", () => getsAndPuts(startSshd({ command: ONLY_TRANSFERS })));

  it.each(["STAT LSTAT", "DIRS", "RNFR RNTO", "SETSTAT FSETSTAT", "DELE", "STAT LSTAT DIRS RNFR RNTO DELE MKD"])(
    "where ProFTPD denies %s",
    (denied) => getsAndPuts(startProftpdSftp({ extra: [`<Limit ${denied}>\nDenyAll\n</Limit>`] })),
  );

  const looks = ["stat", "lstat", "fstat", "realpath", "opendir", "readlink", "setstat", "fsetstat"];
  it.each(["denied", "failure", "unsupported", "missing", "ok", "silence", "hang-up"])(
    "where asyncssh meets every look at a file with %s",
    (by) => getsAndPuts(startOddSftp({ refuses: looks, by })),
  );

  it.each(["denied", "failure", "unsupported", "ok"])("where asyncssh meets a rename with %s", (by) =>
    getsAndPuts(startOddSftp({ refuses: ["rename", "extended"], by })),
  );
});

describe("a drop box", () => {
  it("takes a file from the command, also in the home directory's terms", async () => {
    const pub = scratch();
    const { url, cwd, run } = withCommand(await startSshd({ command: `internal-sftp -d ${pub} -p open,close,write` }));
    writeTree(cwd, { a: "1", b: "2" });
    const home = `${url.replace(/(?<=:\d+)\/.*/, "")}/~/`;
    expect([await run("cp", "--inplace", "a", home), await run("cp", "b", home)]).toMatchObject([
      { code: 0 },
      { code: 0 },
    ]);
    expect(readTree(pub)).toEqual({ a: "1", b: "2" });
  });

  it("takes a stream, and a tree into directories that it does not show", async () => {
    const { url, pub, cwd, access } = await open(startSshd({ command: `${ONLY_TRANSFERS},mkdir` }), { "t/d": null });
    await copy(Readable.from(["text"]), `${url}/new/below/stream`, access);
    await copy(writeTree(`${cwd}/t`, { "d/a": "1", "e/b": "2" }), `${url}/`, access);
    expect(readTree(pub)).toEqual({ "new/below/stream": "text", "t/d/a": "1", "t/e/b": "2" });
  });

  it.each([ONLY_TRANSFERS, "internal-sftp -P rename,posix-rename"])(
    "keeps an old file unless asked to write in place, under %s",
    async (command) => {
      const { url, pub, cwd, run } = await open(startSshd({ command }), { a: "old" });
      writeTree(cwd, { a: "new" });
      const { code, stderr } = await run("cp", "a", `${url}/`);
      expect([code === 0, stderr, readTree(pub)]).toEqual([false, expect.stringContaining("--inplace"), { a: "old" }]);
    },
  );

  it("keeps a file that is copied onto itself by way of the server", async () => {
    const { url, pub, access } = await open(startSshd({ command: ONLY_TRANSFERS }), { a: BYTES });
    await failure(copy(`${pub}/a`, `${url}/a`, access));
    expect(readTree(pub)).toEqual({ a: FILE });
  });

  it("keeps the source of a move, and every file from a sync that deletes", async () => {
    const { url, pub, cwd, access } = await open(startSshd({ command: ONLY_TRANSFERS }));
    writeTree(cwd, { a: "1" });
    await failure(move(`${cwd}/a`, `${url}/`, access));
    await failure(sync(`${url}/`, cwd, { ...access, delete: true }));
    expect([readTree(cwd), readTree(pub)]).toEqual([{ a: "1" }, { a: "1" }]);
  });

  it("names a partial that it would neither rename nor remove, and is not sent the file again", async () => {
    const { url, pub, cwd, run } = await open(startSshd({ command: "internal-sftp -P rename,posix-rename,remove" }));
    writeTree(cwd, { a: "1" });
    const { code, stderr } = await run("cp", "a", `${url}/`);
    const left = fs.readdirSync(pub);
    expect([code, left]).toEqual([4, [expect.stringMatching(/^a\.\w+\.partial$/)]]);
    expect(stderr).toMatch(new RegExp(`--inplace .*${left[0]} could not be removed`));
  });

  it("is sent no more partials once it has kept one", async () => {
    const { url, pub, handOver, settings } = await startServer("vsftpd", { extra: ["anon_other_write_enable=NO"] });
    handOver();
    const tree = writeTree(scratch(), Object.fromEntries(Array.from({ length: 40 }, (_, at) => [at, "text"])));
    const { summary } = await failure(
      copy(`${tree}/.`, url, { ...settings, registry: testRegistry(), connections: 1 }),
    );
    expect(summary.failures.filter(({ message }) => message.includes("inPlace"))).toHaveLength(40);
    expect(fs.readdirSync(pub).length).toBeLessThan(10);
  });

  it("takes only the names that it allows, and keeps no part of a file that it cut short", async () => {
    const { url, pub, cwd, access } = await open(startOddSftp({ ending: ".csv", largestFile: 50_000 }));
    writeTree(cwd, { "a.csv": "1", "b.txt": "2", "c.csv": BYTES });
    const { summary } = await failure(copy(`${cwd}/.`, url, access));
    expect([summary.failures.length, readTree(pub)]).toEqual([2, { "a.csv": "1" }]);
  });
});

it.each(["lstat", "stat,lstat", "lstat,readlink"])(
  "removes a link and not what it leads to, where OpenSSH denies %s",
  async (denied) => {
    const tree = { a: "1", "d/b": "2", "kept/c": "3", l: { link: "kept" } };
    const { url, pub, run } = await open(startSshd({ command: `internal-sftp -P ${denied}` }), tree);
    expect([await run("rm", `${url}/a`), await run("rm", "-r", `${url}/d`, `${url}/l`)]).toMatchObject([CLEAN, CLEAN]);
    expect(readTree(pub)).toEqual({ "kept/c": "3" });
  },
);

describe.each(["-P stat,lstat", "-P stat,lstat,opendir", "-p open,close,write,realpath"])(
  "a file on its own server, under %s,",
  (flags) => {
    it.each([
      ["mv", []],
      ["mv", ["-o", "checkSize=false"]],
      ["mv", ["--inplace", "-o", "checkSize=false"]],
      ["cp", ["--inplace"]],
    ])("survives %s %j onto itself", async (verb, words) => {
      const bytes = noise(3_000_000);
      const { url, pub, run } = await open(startSshd({ command: `internal-sftp ${flags}` }), { a: bytes });
      fs.utimesSync(`${pub}/a`, 1e9, 1e9);
      const { code } = await run(verb, ...words, `${pub}/a`, `${url}/`);
      expect([readTree(pub), verb === "mv" && code === 0]).toEqual([{ a: summarise(bytes) }, false]);
    });
  },
);

describe.each(["SIZE,MDTM", "SIZE,MDTM,RNFR,RNTO"])("a file that vsftpd hides, and denies %s of,", (denied) => {
  const start = () => startServer("vsftpd", { extra: [`cmds_denied=${denied}`, "hide_file=*.csv"] });

  it("keeps its copy in a sync that deletes", async () => {
    const { url, cwd, run } = await open(start(), { "a.csv": "old", b: "1" });
    writeTree(`${cwd}/mirror`, { "a.csv": "old" });
    const { code } = await run("sync", "--delete", url, "mirror");
    expect([code === 0, readTree(`${cwd}/mirror`)]).toEqual([false, { "a.csv": "old", b: "1" }]);
  });

  it("is kept by cp -n", async () => {
    const { url, pub, cwd, run } = await open(start(), { "a.csv": "old", b: "1" });
    await run("cp", "-n", `${writeTree(cwd, { "a.csv": "new" })}/a.csv`, `${url}/`);
    expect(readTree(pub)).toEqual({ "a.csv": "old", b: "1" });
  });
});

describe("an FTP server with no rename", () => {
  const start = () => startServer("vsftpd", { extra: ["cmds_denied=RNFR,RNTO"] });

  it("is not moved to in place unasked, since two moves could meet", async () => {
    const { url, pub, cwd, run } = await open(start());
    const { stderr } = await run("mv", `${writeTree(cwd, { a: "1" })}/a`, `${url}/`);
    expect([stderr, readTree(cwd), readTree(pub)]).toEqual([expect.stringContaining("--inplace"), { a: "1" }, {}]);
  });

  it("gives a name to only one of several puts with noClobber", async () => {
    const { url, access } = await open(start());
    const puts = ["1", "2", "3", "4", "5"].map((text) => put(`${url}/a`, text, { ...access, noClobber: true }));
    expect((await Promise.allSettled(puts)).filter(({ status }) => status === "fulfilled")).toHaveLength(1);
  });
});

it("leaves nothing behind for a source that is missing", async () => {
  const { url, cwd, access } = await open(startSshd());
  const { code } = await failure(copy(`${url}/missing`, `${cwd}/new/`, access));
  expect([code, fs.readdirSync(cwd)]).toEqual(["NotFound", []]);
});

it.each(["stat", "lstat", "stat,lstat", "realpath", "setstat,fsetstat", "posix-rename", "symlink"])(
  "syncs a tree both ways where OpenSSH denies %s",
  async (denied) => {
    const { url, pub, cwd, access } = await open(startSshd({ command: `internal-sftp -P ${denied}` }), {
      "t/a": "old",
    });
    const files = { a: "1", "d/b": "2", e: null };
    await sync(writeTree(`${cwd}/t`, { ...files, l: { link: "a" } }), `${url}/t`, access);
    await sync(`${url}/t`, `${cwd}/back`, access);
    const expected = denied === "symlink" ? files : { ...files, l: { link: "a" } };
    expect([readTree(`${pub}/t`), readTree(`${cwd}/back`)]).toEqual([expected, expected]);
  },
);
