import fs from "node:fs";
import { describe, expect, inject, it } from "vitest";
import { startServer } from "../interop/servers.ts";
import { start } from "../support/command.ts";
import { scratch } from "../support/trees.ts";
import { runTrial, tryEverything } from "./ends.ts";
import { cases } from "./matrix.ts";

const app = inject("app");

const esbuild = (format: string, name: string) => ({
  name,
  words: (entry: string, out: string) =>
    `esbuild ${entry} --bundle --platform=node --format=${format} --outfile=${out}/${name}`,
});

/** Each is given only what any program for Node needs. `name` is the file that it makes. */
const BUNDLERS = cases(
  [
    ["esbuild to CommonJS", esbuild("cjs", "app.cjs")],
    ["esbuild to an ES module", esbuild("esm", "app.mjs")],
  ],
  [
    [
      "webpack",
      { name: "main.js", words: (entry, out) => `webpack ./${entry} --target node --mode production -o ${out}` },
    ],
    ["ncc", { name: "index", words: (entry, out) => `ncc build ${entry} -o ${out}` }],
  ],
);

describe.each(BUNDLERS)("a bundle by %s", (_title, { name, words }) => {
  /** Gives the command that runs the bundle, and its folder, which has no node_modules in it or above it. */
  async function bundle(entry: string): Promise<[[string, string[]], string]> {
    const out = scratch();
    const [tool, ...flags] = words(entry, out).split(" ");
    expect(await start(`${app}/node_modules/.bin/${tool}`, flags, { cwd: app }).ended).toMatchObject({ code: 0 });
    return [
      [process.execPath, fs.readdirSync(out).filter((file) => file.startsWith(name) && file.endsWith("js"))],
      out,
    ];
  }

  it.each(cases(["main.cjs"], ["main.mjs"]))("of %s moves the right bytes", async (entry) =>
    runTrial(...(await bundle(entry)), ["ftpes, resumed", "sftp", "davs"]),
  );

  it("has one copy of urlop and of rxjs, and each part that loads on demand", async () =>
    tryEverything(...(await bundle("everything.mjs"))));

  it("of urlop/ftp has no ssh2, and gets a file", async () => {
    const { pub, port } = await startServer("vsftpd");
    fs.writeFileSync(`${pub}/a`, "text");
    const [[node, files], cwd] = await bundle("ftp-only.mjs");
    expect(await start(node, [...files, "127.0.0.1", `${port}`, "pub/a"], { cwd }).ended).toMatchObject({
      code: 0,
      stdout: "text\n",
      stderr: "",
    });
    const code = fs.readdirSync(cwd).map((file) => fs.readFileSync(`${cwd}/${file}`, "utf8"));
    expect(code.some((text) => text.includes("SSH-2.0-"))).toBe(false);
  });
});
