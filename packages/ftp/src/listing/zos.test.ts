import { expect, it } from "vitest";
import { parseListing } from "./index.ts";

const now = new Date("2024-06-15T12:00Z");
const list = (...lines) => [...parseListing(lines, { format: "list", now })];

it("reads datasets, and takes a partitioned one for a directory", () => {
  expect(
    list(
      "Volume Unit    Referred Ext Used Recfm Lrecl BlkSz Dsorg Dsname",
      "WORK01 3390   2021/03/09  1   15  FB      80 27920  PS  PAY.DATA",
      "WORK01 3390   **NONE**    2   30  U        0  6144  PO-E PAY.LOAD",
      "WORK02 3390   2021/03/09 1265535  VB     255 27998  PS  PAY.HUGE",
      "Migrated                                                PAY.OLD",
      "Pseudo Directory                                        TAX",
      "                                                   VSAM PAY.KEYS",
    ),
  ).toEqual([
    { name: "PAY.DATA", type: "file" },
    { name: "PAY.LOAD", type: "directory" },
    { name: "PAY.HUGE", type: "file" },
    { name: "PAY.OLD", type: "file" },
    { name: "TAX", type: "directory" },
    { name: "PAY.KEYS", type: "other" },
  ]);
});

it("reads members, with or without statistics", () => {
  expect(
    list(
      " Name     VV.MM   Created       Changed      Size  Init   Mod   Id",
      "MAIN      01.04 2020/01/02 2021/03/09 08:15    40    38     0 ADA",
      "BARE#1",
    ),
  ).toEqual([
    { name: "MAIN", type: "file", modified: new Date("2021-03-09T08:15Z"), timePrecision: 60_000, owner: "ADA" },
    { name: "BARE#1", type: "file" },
  ]);
});

it("reads the members of a load library", () => {
  const lines = [
    " Name      Size     TTR   Alias-of AC --- Attributes --- Amode Rmode",
    "PAYROLL   0012A8   00010F          00 FO    RN RU    31    ANY",
  ];
  expect(list(...lines)).toEqual([{ name: "PAYROLL", type: "file" }]);
});

it("does not take a lone word for a member without the heading", () => {
  expect(list("DENIED")).toEqual([{ notUnderstood: "DENIED" }]);
});

it("reads the entries of the catalog that have no attributes", () => {
  expect(
    list(
      "Volume Unit    Referred Ext Used Recfm Lrecl BlkSz Dsorg Dsname",
      "WORK01        Error determining attributes              PAY.LOST",
      "User catalog connector                                  PAY.CAT",
      "                                                   PATH PAY.BYNAME",
    ),
  ).toEqual([
    { name: "PAY.LOST", type: "file" },
    { name: "PAY.CAT", type: "other" },
    { name: "PAY.BYNAME", type: "other" },
  ]);
});
