import fs from "node:fs";
import { expect, it } from "vitest";
import { npm, pack } from "../../scripts/npm.ts";
import { REPOSITORY, start } from "../support/command.ts";
import { startFtpSrv } from "../support/ftp-srv.ts";
import { AWS_ENVIRONMENT } from "../support/s3.ts";
import { closedPort } from "../support/sockets.ts";
import { AWKWARD, readTree, scratch, writeTree } from "../support/trees.ts";

const CONSUMER = `
import { filter } from "rxjs";
import { copy, type NetworkProtocol, UrlError, type UrlInfo, UrlOperator } from "urlop";
import { FtpClient } from "urlop/ftp";
import { selfSignedCertificate } from "urlop/net";
import { JobQueue } from "urlop/queue";

const [url] = process.argv.slice(2) as [string];
let seen = 0;
const copying = copy(\`\${url}/tree\`, "mem:/");
copying.pipe(filter((event) => event.type === "progress")).subscribe(({ bytesDone }) => (seen = bytesDone));
const { bytes } = await copying;
const entries: UrlInfo[] = await new UrlOperator("mem:/tree").listChildren("", { nameFilter: "plain.*" });
const missing: unknown = await new UrlOperator(url).get("missing").catch((error) => error);
const protocol: NetworkProtocol = { async *operationGet({ path }) { yield Buffer.from(path); } };
// @ts-expect-error The types must be real ones, and not any.
const wrong = (): Promise<string> => new FtpClient().size("a").then((size) => size);
// @ts-expect-error A job takes no settings.
const queued = () => new JobQueue("redis://host").sync("a", "b", { connections: 1 });
const { fingerprint } = await selfSignedCertificate();
console.log(seen === bytes, entries[0]?.name, missing instanceof UrlError && missing.code, fingerprint.length, [protocol, wrong, queued].every(Boolean));
`;

async function useInstalled(spec: string) {
  const cwd = writeTree(scratch(), { "package.json": '{ "type": "module" }', "consumer.ts": CONSUMER });
  npm(cwd, "install", spec, "@types/node@20");
  const server = await startFtpSrv();
  writeTree(`${cwd}/tree`, AWKWARD);
  for (const ends of [
    ["tree", server.url],
    [`${server.url}/tree`, "back"],
  ]) {
    expect(await start(`${cwd}/node_modules/.bin/urlop`, ["cp", "-r", ...ends], { cwd }).ended).toMatchObject({
      code: 0,
      stderr: "",
    });
  }
  expect(readTree(`${cwd}/back`)).toEqual(readTree(`${cwd}/tree`));
  for (const [words, advice] of [
    [
      ["ls", "-o", `s3.endpoint=http://127.0.0.1:${await closedPort()}`, "s3://bucket"],
      "npm install @aws-sdk/client-s3",
    ],
    [["jobs", "--queue", `redis://127.0.0.1:${await closedPort()}`], "npm install bullmq@6 ioredis"],
  ]) {
    const missing = await start(`${cwd}/node_modules/.bin/urlop`, words, { cwd, env: AWS_ENVIRONMENT }).ended;
    expect(missing).toMatchObject({ code: 1, stderr: expect.stringContaining(advice) });
  }
  const flags = ["--strict", "--module", "nodenext", "--target", "es2022", "--types", "node"];
  expect(await start(`${REPOSITORY}node_modules/.bin/tsc`, [...flags, "consumer.ts"], { cwd }).ended).toMatchObject({
    code: 0,
    stdout: "",
  });
  expect(await start(process.execPath, ["consumer.js", server.url], { cwd }).ended).toMatchObject({
    code: 0,
    stdout: "true plain.txt NotFound 95 true\n",
  });
}

it("installs from the packed tarball, copies a tree, and type-checks a consumer", () => useInstalled(pack(scratch())));

it("does the same from a git URL of the last commit", () => useInstalled(`git+file://${REPOSITORY}`));

it("passes publint and arethetypeswrong", async () => {
  const tarball = pack(scratch());
  for (const words of [["publint", "--strict"], ["attw"]]) {
    const [tool, ...flags] = words;
    expect(
      await start(`${REPOSITORY}node_modules/.bin/${tool}`, [tarball, ...flags], { cwd: REPOSITORY }).ended,
    ).toMatchObject({ code: 0 });
  }
});

it("lets a new user follow the guide to writing a protocol", async () => {
  const guide = fs.readFileSync(`${REPOSITORY}docs/protocols.md`, "utf8");
  const [plugin, suite] = [...guide.matchAll(/^```js\n(.*?)^```/gms)].map(([, code]) => code);
  const cwd = writeTree(scratch(), {
    "package.json": '{ "type": "module" }',
    "note.js": plugin,
    "note.test.js": suite,
  });
  npm(cwd, "install", pack(scratch()), "vitest@4.1");
  const commands = [...guide.matchAll(/^```sh\n(.*?)^```/gms)].flatMap(([, block]) => block.trim().split("\n"));
  for (const line of commands) {
    expect(await start(`${cwd}/node_modules/.bin/urlop`, line.split(" ").slice(1), { cwd }).ended).toMatchObject({
      code: 0,
      stderr: "",
    });
  }
  expect(fs.readFileSync(`${cwd}/backup/package.json`, "utf8")).toBe(fs.readFileSync(`${cwd}/package.json`, "utf8"));
  const tested = await start(`${cwd}/node_modules/.bin/vitest`, ["run"], { cwd, env: { NO_COLOR: "1" } }).ended;
  expect(tested).toMatchObject({ code: 0, stdout: expect.stringMatching(/Tests +\d\d passed/) });
});
