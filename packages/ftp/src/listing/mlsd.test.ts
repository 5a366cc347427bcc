import fc from "fast-check";
import { expect, it } from "vitest";
import { parseListing } from "./index.ts";
import { parseFacts, parseTimeValue } from "./mlsd.ts";

const list = (...lines) => [...parseListing(lines, { format: "mlsd", now: new Date(0) })];

it("reads facts in any case and order", () => {
  expect(parseFacts("Size=12;UNIX.mode=04755;TYPE=File;Modify=20210304050607.5;unix.uid=7;UNIX.gid=8; /a/b c")).toEqual(
    {
      name: "/a/b c",
      type: "file",
      size: 12,
      modified: new Date("2021-03-04T05:06:07.500Z"),
      permissions: 0o4755,
      owner: "7",
      group: "8",
    },
  );
});

it("prefers names to numbers for the owner and group", () => {
  const line = "UNIX.ownername=ada;UNIX.owner=7;UNIX.group=Domain Users;UNIX.gid=8; a";
  expect(parseFacts(line)).toMatchObject({ name: "a", owner: "ada", group: "Domain Users" });
});

it("reads a mode written as Python does", () => {
  expect(parseFacts("type=file;unix.mode=0o640; a").permissions).toBe(0o640);
});

it("skips the directory and its parent in a listing, but not in a reply to MLST", () => {
  expect(list("type=cdir; /pub", "type=PDIR; up", "type=dir;sizd=512; in")).toEqual([
    { name: "in", type: "directory" },
  ]);
  expect(parseFacts("type=cdir; /pub").type).toBe("directory");
});

it.each([
  ["type=OS.unix=symlink;", undefined],
  ["type=OS.unix=slink;", undefined],
  ["type=OS.unix=slink:;size=4;", undefined],
  ["type=OS.unix=slink:../A=b;size=4;", "../A=b"],
  ["type=OS.unix=slink:my old file;size=4;", "my old file"],
  ["size=4;type=OS.unix=slink:a;b c;d=e;", "a;b c;d=e"],
])("reads the link %s", (facts, linkTarget) => {
  expect(parseFacts(`${facts} x; y`)).toEqual({ name: "x; y", type: "symlink", linkTarget });
});

it.each([
  ["type=OS.unix=chr-1/3;", "other"],
  ["size=3;", "file"],
  ["sizd=3;", "directory"],
  ["perm=el;", "directory"],
  ["type=file", "file"],
  ["", "other"],
])("takes %j for the type %s", (facts, type) => {
  expect(parseFacts(`${facts} a`)).toMatchObject({ name: "a", type });
});

it.each(["-5", "", "1e3", "18446744071562067968"])("leaves the size %j unknown", (size) => {
  expect(parseFacts(`type=file;size=${size}; a`)).toEqual({ name: "a", type: "file" });
});

it.each(["Permission denied", "type=file;", "type=file; ", "type=file;oops; a"])("reports %j", (line) => {
  expect(list(line)).toEqual([{ notUnderstood: line }]);
});

it("gives back any name", () => {
  const anyName = fc.string({ unit: fc.constantFrom(..." ;=a\t\u2028\x1b", "\udc80", "type=dir;"), minLength: 1 });
  fc.assert(
    fc.property(anyName, (name) => {
      expect(list(`type=file;size=1;UNIX.group=staff; ${name}`)).toMatchObject([{ name, type: "file" }]);
    }),
  );
});

it.each([
  ["20210304050607", "2021-03-04T05:06:07Z"],
  ["20210304050607.123456", "2021-03-04T05:06:07.123Z"],
  ["191020304050607", "2002-03-04T05:06:07Z"],
  ["19120304050607", "1912-03-04T05:06:07Z"],
])("reads the time %s", (text, time) => {
  expect(parseTimeValue(text)).toEqual(new Date(time));
});

it.each(["", "00000000000000", "20210230000000", "202103040506", "soon"])("knows that %j is no time", (text) => {
  expect(parseTimeValue(text)).toBeUndefined();
});

it("takes a tab after the facts for the space", () => {
  expect(list("type=file;size=73;\ta b")).toEqual([{ name: "a b", type: "file", size: 73 }]);
});
