import { expect, it } from "vitest";
import { parseListing } from "./index.ts";

const now = new Date("2024-06-15T12:00Z");
const list = (...lines) => [...parseListing(lines, { format: "list", now })];
const names = (...lines) => list(...lines).map((entry) => entry.name);

it("reads the files and directories of IIS", () => {
  expect(
    list("03-09-21  12:05AM       <DIR>          old logs", "03-09-1998  12:05PM                 7301 12 a.txt"),
  ).toEqual([
    { name: "old logs", type: "directory", modified: new Date("2021-03-09T00:05Z"), timePrecision: 60_000 },
    { name: "12 a.txt", type: "file", size: 7301, modified: new Date("1998-03-09T12:05Z"), timePrecision: 60_000 },
  ]);
});

it("keeps spaces at the edges of a name", () => {
  expect(names("03-09-21  01:05PM       <DIR>           a ")).toEqual([" a "]);
  expect(names("03-09-21  01:05PM                   73  b")).toEqual([" b"]);
});

it("learns where another server starts its names", () => {
  expect(names("2021-03-09 13:05 <DIR>   a", "2021-03-09 13:05 7       b", "2021-03-09 13:05 7301     c")).toEqual([
    "a",
    "b",
    " c",
  ]);
});

it("reads the output of dir, with its headings and grouped digits", () => {
  const lines = [
    " Volume in drive D is Data",
    " Directory of D:\\pub",
    "03/09/2021  01:05 PM         1,234,567 a",
    "     1 File(s)      1,234,567 bytes",
  ];
  expect(list(...lines)).toMatchObject([{ name: "a", size: 1_234_567, modified: new Date("2021-03-09T13:05Z") }]);
});

it("reads a junction as a link", () => {
  expect(list("03/09/2021  13:05    <JUNCTION>     a [D:\\b]")).toMatchObject([
    { name: "a", type: "symlink", linkTarget: "D:\\b" },
  ]);
});

it("reads every date day first when one of them must be", () => {
  expect(list("03-09-21  13:05 7 a", "25-09-21  13:05 7 b")[0].modified).toEqual(new Date("2021-09-03T13:05Z"));
});

it("keeps an entry whose date and size are nonsense", () => {
  expect(list("02-31-21  01:05PM                   -1 a")).toEqual([{ name: "a", type: "file" }]);
});
