import { expect, it } from "vitest";
import { parseListing } from "./index.ts";

const now = new Date("2024-06-15T12:00Z");
const list = (...lines) => [...parseListing(lines, { format: "list", now })];

it("reads files and directories", () => {
  expect(list("- [RW---F--] ada     7301 Mar 09  2019 a b", "d [RWCEAFMS] ada      512 Mar 09 08:15 c")).toEqual([
    {
      name: "a b",
      type: "file",
      size: 7301,
      modified: new Date("2019-03-09"),
      timePrecision: 86_400_000,
      owner: "ada",
    },
    { name: "c", type: "directory", modified: new Date("2024-03-09T08:15Z"), timePrecision: 60_000, owner: "ada" },
  ]);
});

it("reads the link count and padding of old releases", () => {
  expect(list("-[R----F-]  1 ada   73 Mar 09 08:15    a")).toMatchObject([{ name: "a", size: 73, owner: "ada" }]);
});
