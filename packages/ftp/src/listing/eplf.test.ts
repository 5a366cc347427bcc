import { expect, it } from "vitest";
import { parseListing } from "./index.ts";

const now = new Date("2024-06-15T12:00Z");
const list = (...lines) => [...parseListing(lines, { format: "list", now })];

it("reads the facts it knows and passes over the others", () => {
  expect(list("+i12.34,m86400,r,s73,up640,zz,\t a,\tb")).toEqual([
    { name: " a,\tb", type: "file", size: 73, modified: new Date("1970-01-02"), permissions: 0o640 },
  ]);
});

it("takes the type from what may be done with the entry", () => {
  expect(list("+/,s512,\ta", "+m99999999999999,\tb")).toEqual([
    { name: "a", type: "directory" },
    { name: "b", type: "other" },
  ]);
});

it("reads a last fact that has no comma", () => {
  expect(list("+r,s73\ta")).toEqual([{ name: "a", type: "file", size: 73 }]);
});
