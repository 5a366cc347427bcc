import { decodeName } from "urlop/plugin";
import { expect, it } from "vitest";
import { monthNamed } from "./months.ts";

it.each(
  Object.entries({ SEP: 9, August: 8, Mrz: 3, "févr.": 2, ene: 1, paź: 10, мая: 5, Фев: 2, "12月": 12, 十一月: 11 }),
)("knows %s", (word, month) => {
  expect(monthNamed(word)).toBe(month);
});

it.each([
  ["Latin-1", "64e963", 12],
  ["KOI8-R", "cfcbd4", 10],
  ["CP1251", "eeeaf2", 10],
  ["EUC-JP", "37b7ee", 7],
])("knows a month in the bytes of %s", (_, hex, month) => {
  expect(monthNamed(decodeName(Buffer.from(hex, "hex")))).toBe(month);
});

it("does not choose between languages that disagree", () => {
  expect(monthNamed("lis")).toBe(0);
});

it("takes no other word for a month", () => {
  expect(monthNamed("staff")).toBeUndefined();
});
