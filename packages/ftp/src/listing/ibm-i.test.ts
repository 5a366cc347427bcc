import { expect, it } from "vitest";
import { parseListing } from "./index.ts";

const now = new Date("2024-06-15T12:00Z");
const list = (...lines) => [...parseListing(lines, { format: "list", now })];

it("reads stream files and directories", () => {
  expect(
    list("ADA     7301 03/19/21 08:15:42 *STMF       a b", "ADA     8192 03/19/21 08:15:42 *DIR       c/"),
  ).toEqual([
    { name: " a b", type: "file", size: 7301, modified: new Date("2021-03-19T08:15:42Z"), owner: "ADA" },
    { name: "c", type: "directory", modified: new Date("2021-03-19T08:15:42Z"), owner: "ADA" },
  ]);
});

it("tells a database file from a save file, and gives the size of neither", () => {
  const entries = list(
    "ADA    40960 03/19/21 08:15:42 *FILE      SRC.FILE",
    "ADA                            *MEM       SRC.FILE/MAIN.MBR",
    "ADA    90112 03/19/21 08:15:42 *FILE      NIGHT.SAVF",
    "ADA    16384 03/19/21 08:15:42 *PGM       MAIN.PGM",
  );
  expect(entries.map(({ name, type, size }) => [name, type, size])).toEqual([
    ["SRC.FILE", "directory", undefined],
    ["SRC.FILE/MAIN.MBR", "file", undefined],
    ["NIGHT.SAVF", "file", undefined],
    ["MAIN.PGM", "other", undefined],
  ]);
});

it.each([
  ["09.03.21", "2021-03-09"],
  ["19/03/21", "2021-03-19"],
  ["98/03/19", "1998-03-19"],
])("works out the order of the date %s", (date, day) => {
  expect(list(`ADA  1 ${date} 00:00:00 *STMF      a`)[0].modified).toEqual(new Date(day));
});
