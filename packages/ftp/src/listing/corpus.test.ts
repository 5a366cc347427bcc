import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeName, encodeName } from "@urlop/core";
import { describe, expect, it } from "vitest";
import { parseListing } from "./index.ts";

// Chromium's collection of real listings (net/data/ftp), each beside a ".expected" file with nine lines an entry.
const folder = process.env.URLOP_LISTINGS;
const now = new Date("1994-11-15T12:45Z");
const TYPES = { "-": "file", d: "directory", l: "symlink" };

function parse(file) {
  const text = decodeName(readFileSync(join(folder, file)));
  // Where lines end in CRLF, a bare LF is part of a name.
  return [...parseListing(text.split(text.includes("\r\n") ? "\r\n" : "\n"), { format: "list", now })];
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
  return entries;
}

/** Chromium shows names to people: it guesses a charset where they are not UTF-8, and writes VMS in lower case. */
function asChromiumShows(name, file) {
  const shown = name.isWellFormed() ? name : encodeName(name).toString("latin1");
  return file.includes("vms") ? shown.toLowerCase() : shown;
}

describe.runIf(folder)("real listings", () => {
  const files = (folder ? readdirSync(folder) : [])
    .filter((file) => file.endsWith(".expected"))
    .map((file) => file.slice(0, -".expected".length));

  it("finds listings in the folder", () => {
    expect(files).not.toEqual([]);
  });

  it.each(files)("reads the names, kinds, sizes and times of %s", (file) => {
    const entries = parse(file)
      // Chromium drops a name that is only spaces. Such a file exists, so the parser keeps it.
      .filter((entry) => "name" in entry && entry.name.trim() !== "")
      .map(({ name, type, size, modified }) => ({
        name: asChromiumShows(name, file),
        type,
        size,
        minutes: Math.floor(modified / 60_000),
      }));
    expect(entries).toEqual(reference(file));
  });

  it("understands every line but refusals, and the VMS names that they are about", () => {
    const lines = files.flatMap(parse).flatMap((entry) => entry.notUnderstood ?? []);
    const isRefusal = (line) => /denied|privilege/.test(line);
    expect(lines.filter((line, at) => !isRefusal(line) && !(/;\d+$/.test(line) && isRefusal(lines[at + 1])))).toEqual(
      [],
    );
  });
});
