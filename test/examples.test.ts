import { once } from "node:events";
import { defaultRegistry } from "urlop";
import { testProtocol } from "urlop/testkit";
import { afterAll, expect, it } from "vitest";
import registerNntp from "../examples/nntp/protocol.ts";
import { serveNews } from "../examples/nntp/server.ts";
import { BINARY, REPOSITORY, start } from "./support/command.ts";
import { noise, readTree, scratch, writeTree } from "./support/trees.ts";

const withTypeScript = (words, cwd = scratch()) =>
  start(process.execPath, ["--import", `${REPOSITORY}node_modules/tsx/dist/loader.mjs`, ...words], {
    cwd,
    env: { TSX_TSCONFIG_PATH: `${REPOSITORY}examples/tsconfig.json` },
  });
const example = (name, words = [], cwd?) => withTypeScript([`${REPOSITORY}examples/${name}.ts`, ...words], cwd);

const ARTICLES = ["Subject: one\r\n\r\n.\r\n..dots\r\n", "Subject: two\r\n\r\nbody\r\n"];
const news = await serveNews({
  "comp.test": [...ARTICLES],
  "alt.empty": [],
  "alt.binaries": [`Subject: big\r\n\r\n${noise(300_000).toString("base64").replace(/.{76}/g, "$&\r\n")}\r\n`],
});
afterAll(news.close);

testProtocol({ url: `${news.url}alt.binaries`, registry: registerNntp(defaultRegistry.createChild()) });

it("fetches a news group with the command, given the plugin", async () => {
  const cwd = scratch();
  expect(
    await withTypeScript(
      [BINARY, "--plugin", `${REPOSITORY}examples/nntp/protocol.ts`, "cp", "-r", `${news.url}comp.test`, "."],
      cwd,
    ).ended,
  ).toMatchObject({ code: 0, stderr: "" });
  expect(readTree(cwd)).toEqual({ "comp.test/1": ARTICLES[0], "comp.test/2": ARTICLES[1] });
});

it("runs the custom layer", async () => {
  expect(await example("layer").ended).toMatchObject({ code: 0, stdout: "5 bytes read; remove: Unsupported\n" });
});

it("runs the tenants", async () => {
  const refused = (user) => `${user}: PermissionDenied\n`.repeat(2);
  expect(await example("tenant").ended).toMatchObject({
    code: 0,
    stdout: `acme: Acme's figures\n${refused("acme")}globex: LoginIncorrect\n${refused("globex")}`,
  });
});

it("runs the HTTP route", async () => {
  expect(await example("http-route").ended).toMatchObject({
    code: 0,
    stdout: "201\n409\n206 figures\n400\n",
    stderr: "",
  });
});

it("runs the unit test on memoryProtocol", async () => {
  expect(await example("unit-test").ended).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/pass 1\n.*fail 0/),
  });
});

it("runs the copy tool, cancels it, and runs it again", async () => {
  const cwd = writeTree(scratch(), { from: noise(5_000_000) });
  const slow = example("copy-tool", ["from", "to", "100K"], cwd);
  await once(slow.child.stdout, "data");
  slow.child.kill("SIGINT");
  expect(await slow.ended).toMatchObject({ code: 1, stdout: "0%\nCancelled. Run it again to go on.\n" });
  expect(await example("copy-tool", ["from", "to"], cwd).ended).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/100%\nCopied 1 file/),
  });
  expect(readTree(cwd)).toEqual({ from: readTree(cwd).from, to: readTree(cwd).from });
});
