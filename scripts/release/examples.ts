import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Built } from "./built.ts";

/** The release's TypeScript examples by file name: those in `examples`, and the blocks of its README and docs. */
export function readExamples({ root }: Built): Record<string, string> {
  const list = (folder: string, ending: string): string[] =>
    readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(ending))
      .map((name) => `${folder}/${name}`);
  const read = (path: string): string => readFileSync(join(root, path), "utf8");
  const blocks = ["README.md", ...list("docs", ".md")].flatMap((page) =>
    [...read(page).matchAll(/^```ts\n(.*?)^```/gms)].map(([, code], at) => [
      `docs/${page.replace(/^docs\/|\.md$/g, "")}-${at + 1}.ts`,
      code,
    ]),
  );
  return Object.fromEntries([...list("examples", ".ts").map((path) => [path, read(path)]), ...blocks]);
}
