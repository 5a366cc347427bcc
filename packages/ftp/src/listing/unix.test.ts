import fc from "fast-check";
import { encodeName } from "urlop/plugin";
import { expect, it } from "vitest";
import { parseListing } from "./index.ts";

const now = new Date("2024-06-15T12:00Z");
const list = (...lines) => [...parseListing(lines, { format: "list", now })];
const names = (...lines) => list(...lines).map((entry) => entry.name);

it("reads every column of an ordinary line", () => {
  expect(list("-rw-r-----    1 ada      staff        7301 Mar  9 08:15 notes.txt")).toEqual([
    {
      name: "notes.txt",
      type: "file",
      size: 7301,
      modified: new Date("2024-03-09T08:15Z"),
      timePrecision: 60_000,
      permissions: 0o640,
      owner: "ada",
      group: "staff",
    },
  ]);
});

it.each([
  ["no group", "-rw-r--r-- 1 ada 73", "ada", undefined],
  ["no link count", "-rw-r--r-- ada staff 73", "ada", "staff"],
  ["no owner or group", "-rw-r--r-- 1 73", undefined, undefined],
  ["only a size", "-rw-r--r-- 73", undefined, undefined],
  ["a space in the group", "-rw-r--r-- 1 ada Domain Users 73", "ada", "Domain Users"],
  ["spaces in both", "-rw-r--r-- 1 Ada King   Domain Users 73", "Ada King", "Domain Users"],
  ["an ACL mark", "-rw-r--r--+ 1 ada staff 73", "ada", "staff"],
  ["a link count that touches the mode", "-rw-r--r--@120 ada staff 73", "ada", "staff"],
  ["tabs", "-rw-r--r--\t1\tada\tstaff\t73", "ada", "staff"],
])("finds the size with %s", (_, start, owner, group) => {
  expect(list(`${start} Mar  9  2019 a b`)).toMatchObject([{ name: "a b", size: 73, owner, group }]);
});

it.each(["jan 20", "20 jan", "5 12"])("does not take the owner and group %s for a date", (ids) => {
  expect(list(`-rw-r--r-- 1 ${ids} 2048 Mar  9 08:15 a`)).toMatchObject([{ name: "a", size: 2048 }]);
});

it.each(["-1", "18446744071562067968", "4.0K", "?"])("leaves the size %s unknown", (size) => {
  expect(list(`-rw-r--r-- 1 ada staff ${size} Mar  9 08:15 a`)).toMatchObject([{ name: "a", size: undefined }]);
});

it("does not guess at a size that has run into the group", () => {
  expect(list("-rw-r--r-- 1 ada webteam2900100200 Mar  9 08:15 a")).toMatchObject([{ name: "a", size: undefined }]);
});

it.each([
  ["crw-rw-rw- 1 root sys 13,   2", "other"],
  ["brw-rw---- 1 root sys 8,16", "other"],
  ["prw------- 1 root sys 0", "other"],
  ["drwxr-xr-x 2 root sys 4096", "directory"],
])("gives no size for %s", (start, type) => {
  expect(list(`${start} Mar  9 08:15 a`)).toMatchObject([{ name: "a", type, size: undefined, group: "sys" }]);
});

it.each([
  ["rwsr-xr-x", 0o4755],
  ["rw-r-Sr--", 0o2644],
  ["rwxrwxrwt", 0o1777],
  ["rwSrwlr-T", 0o7664],
  ["---------", 0],
  ["rwxr-x", undefined],
])("reads the rights %s", (rights, permissions) => {
  expect(list(`-${rights}   1 ada staff 1 Mar  9 08:15 a`)).toMatchObject([{ name: "a", permissions }]);
});

it.each([
  ["l", 1, "a -> b", "a", "b"],
  ["l", 1, "a -> b -> c", "a -> b", "c"],
  ["l", 6, "a -> b -> c", "a", "b -> c"],
  ["l", 6, "a -> b -> ééé", "a -> b", "ééé"],
  ["l", 0, "a -> b -> c", "a", "b -> c"],
  ["l", 9, "a", "a", undefined],
  ["-", 1, "a -> b", "a -> b", undefined],
])("splits type %s, size %i, %j at the right arrow or not at all", (type, size, text, name, linkTarget) => {
  expect(list(`${type}rwxrwxrwx 1 ada staff ${size} Mar  9 08:15 ${text}`)).toMatchObject([{ name, linkTarget }]);
});

it.each([
  ["Mar  9  2019", "2019-03-09T00:00Z", 86_400_000],
  [" 9 Mar 08:15", "2024-03-09T08:15Z", 60_000],
  ["9. Dez 2019", "2019-12-09T00:00Z", 86_400_000],
  ["Mar  9 08:15:42 2019", "2019-03-09T08:15:42Z", undefined],
  ["2019-03-09 08:15", "2019-03-09T08:15Z", 60_000],
  ["2019-03-09 08:15:42.250000000 +0100", "2019-03-09T08:15:42.250Z", undefined],
  ["2019-03-09 ", "2019-03-09T00:00Z", 86_400_000],
  ["03-09 08:15", "2024-03-09T08:15Z", 60_000],
  [" 3月  9 08:15", "2024-03-09T08:15Z", 60_000],
  ["3月 9日 2019年", "2019-03-09T00:00Z", 86_400_000],
  ["11월19일 08:15", "2023-11-19T08:15Z", 60_000],
  ["2019年 3月 9日", "2019-03-09T00:00Z", 86_400_000],
  [" 3  9 08:15", "2024-03-09T08:15Z", 60_000],
])("reads the date %j", (date, time, timePrecision) => {
  expect(list(`-rw-r--r-- 1 ada staff 7 ${date} a`)).toMatchObject([
    { name: "a", size: 7, modified: new Date(time), timePrecision },
  ]);
});

it.each(["Feb 30  2019", "Mar  9 25:00", "Qqq  9 08:15"])("keeps the entry but not the date %j", (date) => {
  expect(list(`-rw-r--r-- 1 ada staff 7 ${date} a`)).toMatchObject([
    { name: "a", modified: undefined, timePrecision: undefined },
  ]);
});

const dated = (...ends) => names(...ends.map((end) => `-rw-r--r-- 1 ada staff 7 ${end}`));

it("keeps spaces at the edges of a name", () => {
  expect(dated("Mar  9  2019  a")).toEqual([" a"]);
  expect(dated("Mar  9 08:15  a ", "Mar  9  2019   ")).toEqual([" a ", "  "]);
});

it("drops the space that makes a year as wide as a time", () => {
  expect(dated("Mar  9 2019  a", "Mar  9 08:15 b", "Mar  9 2019   c", "Mar  9 08:15  d")).toEqual([
    "a",
    "b",
    " c",
    " d",
  ]);
});

it("keeps a space after a year where other years have none", () => {
  expect(dated("Mar  9 2019  a", "Mar  9 2019 b")).toEqual([" a", "b"]);
});

it("drops a space that comes before every name", () => {
  expect(dated("Mar  9 08:15  a", "Mar  9  2019  b", "Mar  9 08:15   c")).toEqual(["a", "b", " c"]);
  expect(dated("Mar  9 08:15  .", "Mar  9 08:15  a")).toEqual([".", "a"]);
});

it.each(["total 48", "total 1.5M", "insgesamt 48", "итого 48", "合計 48", "\udcc9\udcd4\udccf\udcc7\udccf 48", ".:"])(
  "passes over the heading %j",
  (line) => {
    expect(list(line)).toEqual([]);
  },
);

it("reports the heading of a second directory", () => {
  expect(list(".:", "total 0", "", "./inner:")).toEqual([{ notUnderstood: "./inner:" }]);
});

const awkward = fc.constantFrom(
  " ",
  "\t",
  "\u2028",
  "\x1b",
  "\udcff",
  " -> ",
  "12 Jan  3  2020 ",
  "5 2020-01-03 10:00 ",
  "2020 ",
);
const anyName = fc
  .array(fc.oneof(awkward, fc.string({ unit: "binary", minLength: 1, maxLength: 3 })), { minLength: 1 })
  .map((parts) => parts.join(""));
const anyDate = fc.constantFrom("Mar  9 08:15", "Mar  9  2019", " 9 окт 08:15", "2019-03-09 08:15", " 3月  9  2019");
const anyOwner = fc.constantFrom("1 ada staff", "1 10 20", "1 may 12", "1 ada", "ada staff", "1 ada Domain Users");

it("gives back any name that is formatted as an ls line", () => {
  fc.assert(
    fc.property(anyName, anyOwner, fc.oneof(fc.nat(3000), fc.maxSafeNat()), anyDate, (name, owner, size, date) => {
      expect(list(`-rw-r--r-- ${owner} ${size} ${date} ${name}`)).toMatchObject([{ name, size }]);
    }),
    { numRuns: 2000 },
  );
});

it("gives back any link and its target", () => {
  fc.assert(
    fc.property(anyName, anyName, (name, linkTarget) => {
      const line = `lrwxrwxrwx 1 ada staff ${encodeName(linkTarget).length} Mar  9 08:15 ${name} -> ${linkTarget}`;
      expect(list(line)).toMatchObject([{ name, linkTarget }]);
    }),
    { numRuns: 1000 },
  );
});

it.each([
  ["Mar 09, 2021 08:15", "2021-03-09T08:15Z"],
  ["Mar  9, 2021  8:15:42 PM", "2021-03-09T20:15:42Z"],
  ["03-19 2021", "2021-03-19"],
  ["19-03-2021 08:15", "2021-03-19T08:15Z"],
  ["03/19/2021 08:15", "2021-03-19T08:15Z"],
  ["09.03.2021 08:15", "2021-03-09T08:15Z"],
  ["2021.03.09      ", "2021-03-09"],
  ["2021.03.09 08:15", "2021-03-09T08:15Z"],
  ["09-mar-98", "1998-03-09"],
  ["Mar-09-2021 08:15", "2021-03-09T08:15Z"],
  ["2021  3月  9", "2021-03-09"],
  ["3\udc8c\udc8e 9\udc93\udcfa 2021\udc94N", "2021-03-09"],
])("reads the whole of the date %j, and none of it as the name", (date, time) => {
  expect(list(`-rw-r--r-- 1 ada staff 73 ${date} 1 a`)).toMatchObject([
    { name: "1 a", size: 73, modified: new Date(time) },
  ]);
});

it("gives no time where the day and the month could be either way round", () => {
  expect(list("-rw-r--r-- 1 ada staff 73 03-09-2021 08:15 a")).toMatchObject([{ name: "a", modified: undefined }]);
});

it("reads a group of many words", () => {
  const group = "those who may read the reports of the third quarter";
  expect(list(`-rw-r--r-- 1 ada   ${group} 73 Mar  9 08:15 a`)).toMatchObject([{ name: "a", size: 73, group }]);
});
