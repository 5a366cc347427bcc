import fs from "node:fs";
import { Built } from "../../scripts/release/built.ts";
import { REPOSITORY } from "../support/command.ts";

const FIXTURES = `${REPOSITORY}test/release/fixtures`;

/** What is in `dist` now. */
export const current = await Built.open(REPOSITORY);

/** Each release that has been pinned. */
export const RELEASES = fs.readdirSync(FIXTURES).map((version) => {
  const folder = `${FIXTURES}/${version}`;
  const read = (name: string) => JSON.parse(fs.readFileSync(`${folder}/${name}`, "utf8"));
  return { version, folder, read };
});
