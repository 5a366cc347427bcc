import { setImmediate as nextTurn } from "node:timers/promises";
import { check, copy, getText, move, sync, UrlOperator } from "urlop";
import { expect, it, onTestFinished } from "vitest";
import { runProgram } from "../../../../test/support/command.ts";
import { failure, operatorAt, testRegistry, textOf } from "../../../../test/support/library.ts";
import { freshVolume, readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

/** The option warnings that the process gives during some work. */
async function warningsOf(work) {
  const warnings = [];
  const listen = (warning) => warning.code === "URLOP_UNKNOWN_OPTION" && warnings.push(warning);
  process.on("warning", listen);
  onTestFinished(() => void process.off("warning", listen));
  await work();
  await nextTurn();
  return warnings;
}

const messagesOf = async (work) => (await warningsOf(work)).map(({ message }) => message);

it.each([
  ["timeOut", /did you mean timeout\?/],
  ["concurency", /did you mean concurrency\?/],
  ["maxConnections", /did you mean connections\?/],
  ["retries", /did you mean retryFor\?/],
  ["passive", /did you mean ftp\.mode\?/],
  ["caFile", /did you mean tls\.caFile\?/],
  ["passphrase", /did you mean sftp\.passphrase\?/],
  ["fpt.mode", /did you mean ftp\.mode\?/],
  ["ftps.mode", /did you mean ftp\.mode\?/],
  ["username", /a login goes in the options user and password/],
  ["policy", /a policy goes to a registry/],
  ["port", /the port go in the URL/],
  ["recursive", /an option of the operator's listChildren, mkdir, remove/],
  ["xyzzy", /the options are registry, concurrency, user, password, confined, and the settings/],
])("advises a constructor that is given %s, and does not show the value", async (key, advice) => {
  const warnings = await warningsOf(() => new UrlOperator("sftp://127.0.0.1/", { [key]: "hunter2" }));
  expect(warnings).toMatchObject([{ name: "UrlopOptionWarning", message: expect.stringMatching(advice) }]);
  expect(warnings[0].message).toContain(`"${key}"`);
  expect(`${warnings[0].stack} ${warnings[0].detail}`).not.toContain("hunter2");
});

it.each([
  [(at) => at.listChildren("", { recursively: true }), /^listChildren .*did you mean recursive\?/],
  [(at) => at.listChildren("", { glob: "*" }), /did you mean nameFilter\?/],
  [(at) => at.stat("a", { followSymlinks: true }), /^stat .*did you mean followLinks\?/],
  [(at) => at.get("a", { timeout: 5 }), /^get .*timeout goes to the UrlOperator constructor/],
  [(at) => at.stat("a", { offset: 1 }), /it is an option of get, read/],
  [(at) => at.get("a", "utf8"), /^get ignores options that are a string/],
  [(at) => at.read("a", { start: 1 }).toArray(), /^read .*did you mean offset\?/],
  [(at) => at.put("b", "b", { inplace: true }), /^put .*did you mean inPlace\?/],
  [(at) => at.put("b", "b", { mtime: 1 }), /^put .*did you mean modified\?/],
  [(at) => at.put("b", "b", { recursive: true }), /^put .*did you mean parents\?/],
  [(at) => getText(`${at.url}a`, { charset: "utf8" }), /^getText .*did you mean encoding\?/],
  [(at) => at.mkdir("d", { parents: true }), /^mkdir .*did you mean recursive\?/],
  [(at) => at.remove("a", { filter: [] }), /^remove .*did you mean filters\?/],
  [(at) => at.rename("a", "b", { xyzzy: 1 }), /^rename .*here it takes parents, noClobber, signal/],
  [(at) => at.setAttributes("a", { mtime: new Date(0) }), /^setAttributes .*did you mean modified\?/],
  [(at) => at.setAttributes("a", {}, { size: 0 }), /for the second argument of setAttributes/],
  [(at) => at.symlink("b", "a", { siganl: 1 }), /^symlink .*did you mean signal\?/],
])("warns, and still does the work, for %s", async (call, advice) => {
  const operator = operatorAt(freshVolume());
  await operator.put("a", "a");
  expect(await messagesOf(() => call(operator))).toEqual([expect.stringMatching(advice)]);
});

it("warns once for each key at each call site, names the site, and does not warn again for cd", async () => {
  const warnings = await warningsOf(async () => {
    const operator = new UrlOperator(freshVolume(), { idletime: 1 }).cd("a").cdUp();
    for (let count = 0; count < 3; count++) await operator.stat("", { first: 1, second: 1 });
    await operator.stat("", { first: 1 });
  });
  expect(warnings.map(({ message }) => /"(\w+)"/.exec(message)[1])).toEqual(["idletime", "first", "second", "first"]);
  for (const { detail } of warnings) expect(detail).toContain("unknown-options.test.ts");
});

it("says nothing of real options, undefined values, or the settings of a plugin that declares none", async () => {
  const registry = testRegistry().register("plain", ({ settings }) => ({
    async *operationGet() {
      yield Buffer.from(`${settings["plain.word"]}`);
    },
  }));
  const messages = await messagesOf(async () => {
    const options = { registry, concurrency: 2, timeout: 0, "ftp.mode": "active", "plain.word": "hi", no: undefined };
    expect(await textOf(new UrlOperator("plain:/a", options).get("", { no: undefined }))).toBe("hi");
    new UrlOperator("later:/a", { registry, "later.word": "hi" });
    const root = writeTree(scratch(), { "from/a": "a" });
    await sync(`${root}/from`, `${root}/to`, { delete: true, files: undefined });
    await check(`${root}/from`, `${root}/to`);
    await copy(new UrlOperator(`${root}/from`, { registry }), `${root}/copy`, { "plain.word": "hi" });
    await move(`${root}/from`, `${root}/moved`);
  });
  expect(messages).toEqual([]);
});

it("warns of a transfer's option that belongs to another mode, and of a setting in an unknown section", async () => {
  const root = writeTree(scratch(), { "from/a": "a", "to/extra": "x" });
  const warnings = await warningsOf(() => copy(`${root}/from/.`, `${root}/to`, { delete: true, "fpt.mode": "active" }));
  expect(warnings.map(({ message }) => message)).toEqual([
    'copy ignores the unknown option "delete"; it is an option of sync',
    expect.stringMatching(/"fpt\.mode".*did you mean ftp\.mode\?/),
  ]);
  expect(warnings[0].detail).toContain("unknown-options.test.ts");
  expect(readTree(`${root}/to`)).toEqual({ a: "a", extra: "x" });
});

it.each([
  ["recursively", /did you mean recursive\?/],
  ["timeOut", /did you mean timeout\?/],
  ["overwrite", /did you mean noClobber\?/],
  ["user", /a login goes in the URL/],
])("fails a transfer that is given %s, with the same advice", async (key, advice) => {
  expect(await failure(copy("mem:/a", "mem:/b", { [key]: true }))).toMatchObject({
    code: "Parse",
    message: expect.stringMatching(advice),
  });
});

it("warns of a registry's misspelt or misplaced policy", async () => {
  const warnings = await warningsOf(() => testRegistry().createChild({ polcy: {} }).configure({ schemes: [] }));
  for (const { detail } of warnings) expect(detail).toContain("unknown-options.test.ts");
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/"polcy"; did you mean policy\?/),
    expect.stringMatching(/"schemes"; it goes inside policy/),
  ]);
});

it("stops warning after a thousand different keys", async () => {
  const { stdout } = await runProgram(`
    import { UrlOperator } from "urlop";
    let count = 0;
    process.removeAllListeners("warning").on("warning", () => count++).on("exit", () => console.log(count));
    for (let at = 0; at < 1500; at++) new UrlOperator("mem:/", { ["key" + at]: 1 });`);
  expect(stdout).toBe("1000\n");
});
