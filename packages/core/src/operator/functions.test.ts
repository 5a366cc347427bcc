import { text } from "node:stream/consumers";
import { finished } from "node:stream/promises";
import { exists, get, getText, put, read, remove, stat, walk, write } from "urlop";
import { expect, it } from "vitest";
import { runProgram } from "../../../../test/support/command.ts";
import { codeOf, failure, operatorAt, operatorOn, testRegistry, textOf } from "../../../../test/support/library.ts";
import { startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { closedPort } from "../../../../test/support/sockets.ts";
import { freshVolume } from "../../../../test/support/trees.ts";

it("does each call on a URL, over one connection", async () => {
  const { url, sessions } = await startScriptedFtp();
  const options = { registry: testRegistry(), user: "ann", password: "p@ss" };
  await put(`${url}/dir/a`, "hello", { ...options, parents: true });
  await finished(write(new URL(`${url}/dir/b`), options).end("b"));
  expect(await textOf(get(`${url}/dir/a`, { ...options, offset: 1 }))).toBe("ello");
  expect([await getText(`${url}/dir/b`, options), await text(read(`${url}/dir/a`, options))]).toEqual(["b", "hello"]);
  expect(await stat(`${url}/dir/a`, options)).toMatchObject({ name: "a", size: 5 });
  expect((await walk(url, { ...options, glob: "*/b" }).next()).value.name).toBe("dir/b");
  expect(await remove(`${url}/dir`, { ...options, recursive: true, dryRun: true })).toEqual(["a", "b", ""]);
  await remove(`${url}/dir`, { ...options, recursive: true });
  expect([await exists(`${url}/dir`, options), sessions.length]).toEqual([false, 1]);
});

it("fails the result for a malformed URL, and does not throw", async () => {
  const url = "ftp://host:port/";
  const calls = [
    get(url),
    put(url, "a"),
    remove(undefined),
    finished(read(url).resume()),
    finished(write(url)),
    walk(url).next(),
  ];
  expect(await Promise.all(calls.map(codeOf))).toEqual(calls.map(() => "InvalidUrl"));
});

it("lets the process end with nothing closed", async () => {
  const { url } = await startScriptedFtp({ files: { a: "a" } });
  const program = `import { getText } from "urlop"; console.log(await getText("${url}/a", { idleTime: "1h" }));`;
  expect(await runProgram(program)).toMatchObject({ code: 0, stdout: "a\n" });
});

it("fails exists for any error but NotFound", async () => {
  expect(await codeOf(exists(`ftp://127.0.0.1:${await closedPort()}/a`))).toBe("Connection");
});

it.each([
  [Buffer.from("\ufeffé\r\n"), undefined, "é\r\n"],
  [Buffer.from("\ufeffé", "utf16le"), undefined, "é"],
  [Buffer.from("\ufeffé", "utf16le").swap16(), undefined, "é"],
  [Buffer.of(0x80, 0xe9), "latin1", "\x80é"],
  [Buffer.of(0x80, 0xe9), "windows-1252", "€é"],
  [Buffer.of(0x82, 0xa0), "shift_jis", "あ"],
  [Buffer.of(0xff), "base64", "/w=="],
  [Buffer.of(0x61, 0xff), "utf8", "a\ufffd"],
])("reads %o as %s", async (bytes, encoding, wanted) => {
  const url = `${freshVolume()}/a`;
  await put(url, bytes);
  expect(await getText(url, { encoding })).toBe(wanted);
});

it("refuses text that is not UTF-8, and an unknown encoding", async () => {
  const url = `${freshVolume()}/a`;
  await put(url, Buffer.of(0x61, 0xe9));
  expect(await failure(getText(url))).toMatchObject({
    code: "Parse",
    url,
    message: expect.stringContaining("encoding"),
  });
  expect(await codeOf(getText(url, { encoding: "klingon" }))).toBe("Parse");
});

it("tells an operation's path as it was given, and its URL without the password", async () => {
  const operator = operatorOn(() => ({ operationGet: () => [] }), {}, "test://ann:secret@host/dir");
  expect(operator.get("./a b#")).toMatchObject({ path: "./a b#", url: "test://ann@host/dir/a%20b%23" });
  expect(operator.get()).toMatchObject({ path: undefined, url: "test://ann@host/dir" });
  const outside = operatorAt(freshVolume()).get("../a");
  expect([outside.path, outside.url, await codeOf(outside)]).toEqual(["../a", undefined, "InvalidUrl"]);
});

it("asks a plugin for a signed URL, with the time in seconds", async () => {
  const operator = operatorOn(() => ({
    operationSignedUrl: async ({ path, method, expiresIn }) => `https://host${path}?${method}&${expiresIn}`,
  }));
  const urls = [{}, { expiresIn: 90 }, { expiresIn: "7d", method: "put" }].map((options) =>
    operator.signedUrl("a", options),
  );
  expect(await Promise.all(urls)).toEqual(
    ["GET&3600", "GET&90", "PUT&604800"].map((query) => `https://host/a?${query}`),
  );
  for (const options of [{ expiresIn: 0 }, { expiresIn: "soon" }, { method: "TRACE" }])
    expect(await codeOf(operator.signedUrl("a", options))).toBe("Parse");
});
