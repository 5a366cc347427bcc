import { expect, it } from "vitest";
import { parseListing } from "./index.ts";

const now = new Date("2024-06-15T12:00Z");
const list = (...lines) => [...parseListing(lines, { format: "list", now })];

it("reads files and directories, with or without attributes", () => {
  expect(
    list(
      "      7301      RA         03-09-98   08:15  a b",
      "         0      A    DIR   03-09-98   08:15  c",
      "  5   03-09-98   08:15   d",
    ),
  ).toMatchObject([
    { name: "a b", type: "file", size: 7301, modified: new Date("1998-03-09T08:15Z") },
    { name: "c", type: "directory" },
    { name: " d", size: 5 },
  ]);
});

it("reads a year that has counted past 99", () => {
  expect(list("  5  A  03-09-104   08:15  a")[0].modified).toEqual(new Date("2004-03-09T08:15Z"));
});
