import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { TestProject } from "vitest/node";
import { npm, pack } from "../../scripts/npm.ts";
import installServers from "../interop/install.ts";
import { CONDA_PACKAGES, cases, prefixOf, programOf } from "./matrix.ts";

const TOOLS = [
  ...cases(["esbuild@0.28"], ["webpack@5", "webpack-cli@7", "@vercel/ncc@0.45"]),
  ...["jest@30", "ts-jest@29", "@types/jest@30", "typescript@5.9", "@types/node@20"],
];
/** The oldest Jest gets an app of its own. */
const APPS = cases([["app", TOOLS]], [["oldJestApp", ["jest@29"]]]);

/** Installs the servers and the runtimes, and makes apps that have the packed tarball and none of its optional peers. */
export default function install(project: TestProject): () => void {
  installServers();
  for (const [runtime, spec] of Object.entries(CONDA_PACKAGES)) {
    if (fs.existsSync(programOf(runtime))) continue;
    execFileSync("micromamba", [
      "create",
      "--yes",
      "--quiet",
      "-p",
      prefixOf(runtime),
      "--override-channels",
      "-c",
      "conda-forge",
      spec,
    ]);
  }
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "urlop-toolchains-")));
  const tarball = pack(folder);
  project.provide("tarball", tarball);
  for (const [name, tools] of APPS) {
    const app = join(folder, name);
    fs.cpSync(fileURLToPath(new URL("app", import.meta.url)), app, { recursive: true });
    fs.writeFileSync(join(app, "package.json"), "{}");
    npm(app, "install", tarball, ...tools);
    project.provide(name, app);
  }
  return () => fs.rmSync(folder, { recursive: true });
}
