import fs from "node:fs";
import { join } from "node:path";
import type { Rolldown } from "tsdown";

const PACKAGE_FOLDER = /^.*[/\\]node_modules[/\\](?:@[^/\\]+[/\\])?[^/\\]+/;

function noticeFor(folder: string): string {
  const { name, version } = JSON.parse(fs.readFileSync(join(folder, "package.json"), "utf8"));
  const files = fs.readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, and has no licence file to ship with it`);
  const texts = files.map((file) => fs.readFileSync(join(folder, file), "utf8").trim());
  return [`== ${name} ${version} ==`, ...texts].join("\n\n");
}

/** Writes the licence of each bundled library to `path`. Builds that share the plugin share the file. */
export function licences(path: string): Rolldown.Plugin {
  const notices = new Set<string>();
  return {
    name: "licences",
    writeBundle(_options, bundle) {
      const modules = Object.values(bundle).flatMap((file) => (file.type === "chunk" ? file.moduleIds : []));
      for (const folder of new Set(modules.flatMap((id) => PACKAGE_FOLDER.exec(id) ?? [])))
        notices.add(noticeFor(folder));
      const heading = "The files in this folder include code from these libraries.";
      fs.writeFileSync(path, `${[heading, ...[...notices].sort()].join("\n\n\n")}\n`);
    },
  };
}
