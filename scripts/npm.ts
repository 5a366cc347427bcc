import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// The variables that `npm run` sets would tie the inner npm to this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name)),
);

/** Runs npm in a folder, and gives its output. */
export function npm(cwd: string, ...words: string[]): string {
  return execFileSync("npm", words, { cwd, env, encoding: "utf8", stdio: "pipe" });
}

/** Builds and packs the project into a folder, and gives the tarball's path. */
export function pack(folder: string): string {
  const said = npm(fileURLToPath(new URL("..", import.meta.url)), "pack", "--pack-destination", folder);
  return join(folder, `${said.trim().split("\n").at(-1)}`);
}

/** How many packages a project has installed, at any depth. */
export function countPackages(project: string): number {
  // The first line is the project itself.
  return npm(project, "ls", "--all", "--parseable").trim().split("\n").length - 1;
}
