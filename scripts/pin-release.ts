// Makes test/release/fixtures/VERSION from a built release: tsx scripts/pin-release.ts FOLDER
import { cpSync, existsSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Built } from "./release/built.ts";
import { readCommands } from "./release/commands.ts";
import { CONFIG_URLS, settingsUnder } from "./release/config.ts";
import { mergedDeclarations } from "./release/declarations.ts";
import { readExamples } from "./release/examples.ts";
import { readExports } from "./release/exports.ts";
import { JOB_PLANS } from "./release/job-plans.ts";
import { captureJob } from "./release/jobs.ts";
import { writeJson, writeText } from "./release/json.ts";
import { capturePartials } from "./release/partials.ts";
import { readSettings } from "./release/settings.ts";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const [folder] = process.argv.slice(2);
if (!folder) throw new Error("name the folder of a release that has been installed and built");
const built = await Built.open(folder);
const fixtures = here(`../test/release/fixtures/${built.manifest.version}`);
if (existsSync(fixtures))
  throw new Error(`${built.manifest.version} is pinned already, and its fixtures stay as they are`);

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "urlop-pin-")));
const home = (): string => mkdtempSync(join(scratch, "home-"));
const made = (path: string): string => join(scratch, "fixtures", path);
try {
  const declarations = mergedDeclarations(built);
  writeText(made("types.d.ts"), declarations);
  writeJson(made("exports.json"), readExports(built));
  writeJson(made("commands.json"), readCommands(built, home()));
  writeJson(made("settings.json"), await readSettings(built, declarations, home()));
  for (const [path, code] of Object.entries(readExamples(built))) writeText(made(path), code);

  cpSync(here("release/config"), made("config"), { recursive: true });
  writeJson(made("config.json"), settingsUnder(built, made("config"), CONFIG_URLS, home()));
  writeJson(made("partials.json"), await capturePartials(built, scratch));
  for (const plan of JOB_PLANS) writeJson(made(`jobs/${plan.name}.json`), await captureJob(built, plan, scratch));
  cpSync(made(""), fixtures, { recursive: true });
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
