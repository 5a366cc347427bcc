import { expect, it } from "vitest";
import { parseListing } from "./index.ts";

const now = new Date("2024-06-15T12:00Z");
const list = (...lines) => [...parseListing(lines, { format: "list", now })];
const names = (...lines) => list(...lines).map((entry) => entry.name);

it("reads a file, and marks its size as an estimate", () => {
  expect(list("Report.Txt;7   3/8   9-MAR-2021 08:15:42.50  [STAFF,ADA]  (RWED,RWED,RE,)")).toEqual([
    {
      name: "Report.Txt",
      type: "file",
      size: 1536,
      sizeIsEstimate: true,
      modified: new Date("2021-03-09T08:15:42.500Z"),
      permissions: 0o750,
      owner: "ADA",
      group: "STAFF",
    },
  ]);
});

it("names a directory without its extension, between a heading and a footer", () => {
  expect(list("Directory DKA0:[PUB]", "", "SRC.DIR;1  1  9-MAR-2021 08:15", "", "Total of 1 file, 1 block.")).toEqual([
    { name: "src", type: "directory", modified: new Date("2021-03-09T08:15Z"), timePrecision: 60_000 },
  ]);
});

it("joins an entry that is wrapped over two or three lines", () => {
  const rest = "        2  9-MAR-2021 08:15";
  expect(list("A.C;1", rest, "B.C;1", rest, "        [ADA] (RWED,RWED,,)")).toMatchObject([
    { name: "a.c", size: 1024 },
    { name: "b.c", owner: "ADA" },
  ]);
});

it("keeps the number of an older version, so that no two names are the same", () => {
  expect(names("A.C;3  1  9-MAR-2021 08:15", "A.C;2  1  8-MAR-2021 08:15")).toEqual(["a.c", "a.c;2"]);
});

it("leaves a size unknown that is too wide for its column", () => {
  expect(list("A.ISO;1  *****  9-MAR-2021 08:15")[0]).not.toHaveProperty("size");
});

it("reports a file that it may not look at, and reads on", () => {
  const refused = ["KEYS.DAT;1", "      %RMS-E-PRV, no privilege"];
  expect(list(...refused, "A.C;1  1  9-MAR-2021 08:15")).toMatchObject([
    ...refused.map((notUnderstood) => ({ notUnderstood })),
    { name: "a.c" },
  ]);
});

it("knows an empty directory", () => {
  expect(list("%DIRECT-W-NOFILES, no files found")).toEqual([]);
});

it("gives a name in capitals in small letters, and keeps any other as it is", () => {
  expect(names("OLD.TXT;1  1  9-MAR-2021 08:15", "ReadMe.txt;1  1  9-MAR-2021 08:15")).toEqual([
    "old.txt",
    "ReadMe.txt",
  ]);
});

it.each([
  ["A.C;1  [ADA]  2/4  9-MAR-2021 08:15  (RWED,RWED,,)"],
  ["A.C;1  9-MAR-2021 08:15  2/4  [STAFF,ADA]"],
  ["A.C;1  2  9-MAR-2021 08:15  ADA  (RWED,RWED,,)"],
  ["A.C;1  2  9-MAR-2021 08:15  [STAFF,ADA   (RWED,RWED,,)"],
  ["A.C;1  1KB/8KB  9-MAR-2021 08:15  [ADA]"],
  ["A.C;1", "2/4  9-MAR-2021 08:15  [ADA]"],
])("reads the fields in any order and form: %s", (...lines) => {
  expect(list(...lines)).toMatchObject([
    { name: "a.c", size: 1024, owner: "ADA", modified: new Date("2021-03-09T08:15Z") },
  ]);
});

it("reports a line that has a field twice", () => {
  expect(list("A.C;1  2  3  9-MAR-2021")).toEqual([{ notUnderstood: "A.C;1  2  3  9-MAR-2021" }]);
});
