import fs from "node:fs";
import ts from "typescript";
import { defaultRegistry } from "urlop";
import { describe, expect, it } from "vitest";
import { REPOSITORY, urlop } from "../../../test/support/command.ts";
import { startScriptedFtp } from "../../../test/support/scripted-ftp.ts";
import { scratch, writeTree } from "../../../test/support/trees.ts";
import { parse } from "./program.ts";
import { rewordFor, rewordWarning } from "./wording.ts";

const rewordIn = (line) => rewordFor(parse(line.split(" ")).command, defaultRegistry);

describe("the library's source", () => {
  const PACKAGES = ["core", "transfer", "queue", "net", "plugin", "ftp", "sftp", "http", "s3", "localfs"];

  /** The strings in a file, with `VALUE` for each part of a template that is computed. */
  function stringsIn(file) {
    const strings = [];
    const visit = (node) => {
      if (ts.isStringLiteralLike(node)) strings.push(node.text);
      if (ts.isTemplateExpression(node))
        strings.push(
          [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join("VALUE"),
        );
      ts.forEachChild(node, visit);
    };
    visit(ts.createSourceFile(file, fs.readFileSync(REPOSITORY + file, "utf8"), ts.ScriptTarget.Latest));
    return strings.map((text) => ({ file, text }));
  }

  const strings = PACKAGES.flatMap((name) =>
    fs
      .readdirSync(`${REPOSITORY}packages/${name}/src`, { recursive: true })
      .filter((file) => /(?<!\.test|\.fixture)\.ts$/.test(file))
      .flatMap((file) => stringsIn(`packages/${name}/src/${file}`)),
  );

  it("names no flag of the command", () => {
    const program = parse(["protocols"]).command.parent;
    const letters = [program, ...program.commands].flatMap(({ options }) => options.map(({ short }) => short?.[1]));
    const flag = new RegExp(`(^|[\\s(\`'"])(--[a-z][a-z-]+|-[${letters.join("")}])(?![\\w-])`);
    const ofOtherPrograms = /ssh-keygen -[Ri]|npm install --save-dev|read -r|kill -s/g;
    const isArgumentForSsh = ({ file, text }) => /\/(system-ssh\/|config\/programs)/.test(file) && /^-\S+$/.test(text);
    expect(strings.length).toBeGreaterThan(1000);
    expect(
      strings.filter((each) => !isArgumentForSsh(each) && flag.test(each.text.replace(ofOtherPrograms, ""))),
    ).toEqual([]);
  });

  it("names only options and settings that the command has a flag for", () => {
    const reword = rewordIn("cp a b");
    const mention = /\bthe (option|setting) (?!\S+ (must be|is not valid))/i;
    const messages = strings.filter(({ text }) => mention.test(text));
    expect(messages.length).toBeGreaterThan(30);
    expect(messages.filter(({ text }) => mention.test(reword(text)))).toEqual([]);
  });
});

it.each([
  ["cp a b", "use the option inPlace", "use --inplace"],
  ["cp a b", "the option recursive, the option noClobber (the option files).", "-r, -n (--files-from)."],
  ["ls a", "the option recursive", "-R"],
  ["mkdir a", "the option recursive", "-p"],
  ["mv a b", "the option recursive of remove, with no filter", "urlop rm -r, with no filter"],
  ["jobs --queue q", "the option maxDelete allows 3", "--max-delete allows 3"],
  ["cp a b", "the option roots of startWorker allows", "urlop worker --root allows"],
  ["jobs --queue q", "or in the option password of JobQueue", "or in URLOP_QUEUE_PASSWORD"],
  ["cat a", "the setting tls.caFile, or the setting sftp.identityFile.", "--cacert, or -i."],
  ["cat a", "the setting connections=1 helps", "--connections 1 helps"],
  ["cat a", "(see the setting retryFor)", "(see -o retryFor=…)"],
  [
    "cat a",
    "the setting tls.pin=SHA256:a/b,c+=, or the setting checkSize=false",
    "-o tls.pin=SHA256:a/b,c+=, or -o checkSize=false",
  ],
  ["cp a b", "/the option force: gone; use the option inPlace", "/the option force: gone; use --inplace"],
])("for %s, rewords: %s", (line, message, expected) => expect(rewordIn(line)(message)).toBe(expected));

it.each([
  ["the setting timeout must be a time"],
  ["the option xyzzy, the setting sun and the setting rateLimiter"],
  ["--inplace, or the option inPlace, needs no rename"],
  ["/notes on the option inPlace and more: no such file"],
  ["job 1a: ftp://host/on the setting timeout here: no such file"],
  ['it may be the copy of "on the option force here"'],
  ["/a: b the option force c: gone", { url: "file:///a:%20b%20the%20option%20force%20c" }],
  ["refused: try the option force now", { detail: "try the option force now" }],
])("leaves this as it is: %s", (message, fields) => expect(rewordIn("sync a b")(message, fields)).toBe(message));

it("rewords only the advice at the end of a warning", () => {
  expect(rewordWarning(rewordIn("sync a b"), "the option force was kept; use the option force")).toBe(
    "the option force was kept; use --force",
  );
});

describe("the command", () => {
  it("shows its flag on stderr and in JSON, and keeps a file's name", async () => {
    const name = "on the option inPlace too";
    const cwd = writeTree(scratch(), { [`${name}/a`]: "a" });
    const { stderr, stdout } = await urlop(["cp", "--json", name, "to"], { cwd });
    const message = `${cwd}/${name}: is a directory; -r copies it with all that is in it`;
    expect(stderr).toBe(`urlop: ${message}\n`);
    expect(JSON.parse(stdout.trim().split("\n").at(-1))).toMatchObject({
      error: { message },
      result: { failures: [{ message }] },
    });
    expect(stdout).not.toContain("the option recursive");
  });

  it("shows its flag in the reason for a skip, and keeps a server's words", async () => {
    const server = await startScriptedFtp({ files: { "to/a": "old" }, on: { RNTO: "553 Try the option force now" } });
    const cwd = writeTree(scratch(), { "from/a": "a", "from/link": { link: "a" } });
    const { stderr } = await urlop(["cp", "-r", "-v", "from/.", `${server.url}/to`], { cwd });
    expect(stderr).toContain("; -L copies what it leads to");
    expect(stderr).toContain("< 553 Try the option force now");
    expect(stderr).toMatch(/--inplace needs no rename\) \(the server said: 553 Try the option force now\)/);
  });

  it("rewords the log and the errors of a plugin on another copy of urlop, for each line of a batch", async () => {
    const plugin = `
      import { UrlError } from "${REPOSITORY}dist/index.js";
      export default (registry) => registry.register("say", ({ log }) => {
        const fail = async () => {
          log("info", "see the setting say.times");
          throw new UrlError("Failed", "use the option recursive, or the setting say.times=2");
        };
        return { operationStat: fail, operationMkDir: fail };
      }, { settings: { "say.times": "count" } });`;
    const cwd = writeTree(scratch(), { "say.mjs": plugin, lines: "ls say:/a\nmkdir say:/a" });
    const { stderr } = await urlop(["--plugin", "./say.mjs", "-v", "batch", "--keep-going", "lines"], { cwd });
    expect(stderr).toContain("* see -o say.times=…");
    expect(stderr).toMatch(/line 1: .*use -R, or -o say.times=2\n[\s\S]*line 2: .*use -p, or -o say.times=2\n/);
  });

  it("never gives a process warning about its own options", async () => {
    const lines = ["mkdir -p d/e", "cp -rnup d c", "sync --delete --force d s", "check d s", "mv c m", "rm -r m"];
    const cwd = writeTree(scratch(), { lines: lines.join("\n") });
    expect(await urlop(["-o", "ftps.mode=active", "batch", "lines"], { cwd })).toMatchObject({
      code: 0,
      stderr: "urlop: ignoring the unknown setting ftps.mode; did you mean ftp.mode?\n",
    });
  });
});
