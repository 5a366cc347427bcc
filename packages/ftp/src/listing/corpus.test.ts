import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { encodeName } from "urlop/plugin";
import { expect, it, onTestFinished, vi } from "vitest";
import { operatorAt, record } from "../../../../test/support/library.ts";
import { startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";

// Chromium's collection of real listings (net/data/ftp), each beside a ".expected" file with nine lines an entry.
const folder = process.env.URLOP_LISTINGS;
const TYPES = { "-": "file", d: "directory", l: "symlink" };

/** What an operator makes of the listing, when a server sends it. */
async function listed(file) {
  const server = await startScriptedFtp({
    on: { LIST: (session) => session.send(readFileSync(join(folder, file))), NLST: "502 No" },
  });
  const at = operatorAt(server.url);
  const events = record(at.newChildren$);
  const error = await at.listChildren().then(
    () => undefined,
    (each) => each,
  );
  const entries = events
    .flatMap(({ children }) => children)
    .map(({ name, type, size, modified }) => ({
      // Chromium shows a name that is not UTF-8 as Latin-1, where urlop keeps its bytes.
      name: name.isWellFormed() ? name : encodeName(name).toString("latin1"),
      type,
      size,
      minutes: Math.floor(modified / 60_000),
    }));
  return { entries, error };
}

function reference(file) {
  const lines = readFileSync(join(folder, `${file}.expected`), "utf8").split("\r\n");
  const entries = [];
  for (let at = 0; at + 8 <= lines.length; at += 9) {
    const [type, name, ...numbers] = lines.slice(at, at + 8);
    const [size, year, month, day, hour, minute] = numbers.map(Number);
    const minutes = Date.UTC(year, month - 1, day, hour, minute) / 60_000;
    entries.push({ name, type: TYPES[type], size: size < 0 ? undefined : size, minutes });
  }
  return entries.filter(({ name }) => name !== "." && name !== "..");
}

it.runIf(folder)("reads the names, kinds, sizes and times in real servers' listings", async () => {
  // The date at which the reference filled in the missing years.
  vi.useFakeTimers({ toFake: ["Date"], now: new Date("1994-11-15T12:45Z") });
  onTestFinished(() => void vi.useRealTimers());
  const files = readdirSync(folder).flatMap((file) => /^dir-listing-(.*)\.expected$/.exec(file)?.[1] ?? []);
  const [different, incomplete] = [[], []];
  for (const file of files) {
    const { entries, error } = await listed(`dir-listing-${file}`);
    if (!isDeepStrictEqual(entries, reference(`dir-listing-${file}`))) different.push(file);
    if (error) incomplete.push(file);
  }
  expect({ count: files.length, different, incomplete }).toEqual({
    count: 48,
    // It has a directory whose name is one space, which Chromium drops and urlop keeps.
    different: ["ls-19"],
    // These hold a server's refusal in place of some entries.
    incomplete: ["ls-17", "ls-23", "vms-2", "vms-6"],
  });
});
