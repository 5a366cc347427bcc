import fs from "node:fs";
import { dirname, join } from "node:path";
import { defaultRegistry } from "urlop";
import { expect, it } from "vitest";
import { parseConfig } from "../packages/cli/src/files/config.ts";
import { splitWords } from "../packages/cli/src/files/words.ts";
import { parse } from "../packages/cli/src/program.ts";
import { COMMON_SETTINGS } from "../packages/core/src/index.ts";
import { REPOSITORY, start } from "./support/command.ts";
import { startFtpSrv } from "./support/ftp-srv.ts";
import { scratch, writeTree } from "./support/trees.ts";

const pages = [
  "README.md",
  ...fs
    .readdirSync(`${REPOSITORY}docs`)
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
].map((path) => ({ path, text: fs.readFileSync(REPOSITORY + path, "utf8") }));
const blocks = (language) =>
  pages.flatMap(({ path, text }) =>
    [...text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms"))].map(([, code], at) => ({
      name: `${path.replace(/\W/g, "-")}-${at}`,
      code,
    })),
  );

it("has examples that type-check against the built package, and run unless they need a host", {
  timeout: 90_000,
}, async () => {
  const server = await startFtpSrv();
  writeTree(server.root, { pub: null });
  const examples = blocks("ts").map(({ name, code }) => ({
    name,
    code: code.replaceAll("ftp://example.org", server.url),
  }));
  const project = writeTree(scratch(), {
    "package.json": '{ "type": "module" }',
    "node_modules/urlop": { link: REPOSITORY },
    ...Object.fromEntries(
      ["rxjs", "@types", "vitest"].map((name) => [
        `node_modules/${name}`,
        { link: `${REPOSITORY}node_modules/${name}` },
      ]),
    ),
    ...Object.fromEntries(examples.map(({ name, code }) => [`${name}.ts`, code])),
  });
  const flags = ["--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2022", "--types", "node"];
  expect(
    await start(`${REPOSITORY}node_modules/.bin/tsc`, [...flags, ...examples.map(({ name }) => `${name}.ts`)], {
      cwd: project,
    }).ended,
  ).toMatchObject({ code: 0, stdout: "" });
  const runnable = examples.filter(({ code }) => !code.includes("example.org"));
  expect(runnable.length).toBeGreaterThan(5);
  for (const { name } of runnable)
    expect({ name, ...(await start(process.execPath, [`${project}/${name}.js`]).ended) }).toMatchObject({
      name,
      code: 0,
      stderr: "",
    });
});

it("has command lines that parse, and config files that load", async () => {
  const lines = blocks("sh").flatMap(({ code }) => code.split("\n").filter((line) => line.startsWith("urlop ")));
  expect(lines.length).toBeGreaterThan(5);
  for (const line of lines) expect(() => parse(splitWords(line).slice(1))).not.toThrow();
  expect(
    await parseConfig(blocks("toml").find(({ code }) => code.includes("[hosts")).code, "config.toml", defaultRegistry),
  ).toHaveProperty("hosts");
});

it("names every setting", () => {
  const all = pages.map(({ text }) => text).join("");
  expect(
    Object.keys({ ...COMMON_SETTINGS, ...defaultRegistry.settingKinds() }).filter((key) => !all.includes(`\`${key}\``)),
  ).toEqual([]);
});

it("quotes only real messages on the page for trouble", () => {
  const source = fs
    .readdirSync(`${REPOSITORY}packages`)
    .flatMap((name) => {
      const folder = `${REPOSITORY}packages/${name}/src`;
      return fs.readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`);
    })
    .filter((file) => /(?<!\.test)\.ts$/.test(file))
    .map((file) => fs.readFileSync(file, "utf8"))
    .join("");
  const { text } = pages.find(({ path }) => path === "docs/troubleshooting.md");
  const quoted = [...text.matchAll(/^\| ([^|]*)\|/gm)].flatMap(([, cell]) => cell.split("`").filter((_, at) => at % 2));
  expect(quoted.length).toBeGreaterThan(30);
  expect(quoted.filter((words) => !source.includes(words))).toEqual([]);
});

it("has no broken link", () => {
  const anchors = (path) =>
    [...fs.readFileSync(path, "utf8").matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap(({ path, text }) =>
    [...text.matchAll(/\]\(([^)#:]*)(?:#([^)]*))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = join(REPOSITORY, file ? join(dirname(path), file) : path);
        return !fs.existsSync(target) || (anchor && !anchors(target).includes(anchor));
      })
      .map(([link]) => `${path} ${link}`),
  );
  expect(broken).toEqual([]);
});
