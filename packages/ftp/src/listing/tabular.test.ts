import { expect, it } from "vitest";
import { parseListing } from "./index.ts";

const now = new Date("2024-06-15T12:00Z");
const list = (...lines) => [...parseListing(lines, { format: "list", now })];

const toMinute = { modified: new Date("2021-03-19T08:15Z"), timePrecision: 60_000 };
const toSecond = { modified: new Date("2021-03-19T08:15:42Z") };

it("reads old VShell", () => {
  expect(list("  7301  Mar 19, 2021 08:15 a b", "0  Mar 19, 2021 08:15 c/")).toEqual([
    { name: "a b", type: "file", size: 7301, ...toMinute },
    { name: "c", type: "directory", ...toMinute },
  ]);
});

it("reads VxWorks", () => {
  expect(
    list(
      "  size          date       time       name",
      "--------       ------     ------    --------",
      "    7301    Mar-19-2021  08:15:42   boot image.bin    ",
      "     512    MAR-19-2021  08:15:42   logs              <DIR>",
    ),
  ).toEqual([
    { name: "boot image.bin", type: "file", size: 7301, ...toSecond },
    { name: "logs", type: "directory", ...toSecond },
  ]);
});

it("reads WfFTP", () => {
  expect(list("router.cfg     7301  03/19/21  Fri.   08:15:42")).toEqual([
    { name: "router.cfg", type: "file", size: 7301, ...toSecond },
  ]);
});

it("reads OS-9", () => {
  expect(list("  0.12  21/03/19 0815  ----r-wr  1F4  7301 a", "0.12 21/03/19 0815 d-ewrewr 200 64 CMDS")).toEqual([
    { name: "a", type: "file", size: 7301, owner: "0.12", ...toMinute },
    { name: "CMDS", type: "directory", owner: "0.12", ...toMinute },
  ]);
});

it("reads NonStop, also a file that is open or audited", () => {
  expect(
    list(
      "File         Code             EOF  Last Modification    Owner  RWEP",
      'LEDGER        101            7301 19-Mar-21 08:15:42  12,  7 "NUNU"',
      'KEYS     O      0A           4096 19-Mar-21 08:15:42  12,255 "OOOO"',
    ),
  ).toEqual([
    { name: "LEDGER", type: "file", size: 7301, group: "12", owner: "7", ...toSecond },
    { name: "KEYS", type: "file", size: 4096, group: "12", owner: "255", ...toSecond },
  ]);
});

it("reads z/VM, and gives no size for records", () => {
  expect(
    list(
      "PROFILE  EXEC     V         72         31          1 2021-03-19 08:15:42 ADA191",
      "CARDS    DATA     F         80        200          4 2021-03-19  8:15:42 -",
      "TOOLS             DIR        -          -          - 2021-03-19 08:15:42 -",
    ),
  ).toEqual([
    { name: "PROFILE.EXEC", type: "file", ...toSecond },
    { name: "CARDS.DATA", type: "file", ...toSecond },
    { name: "TOOLS", type: "directory", ...toSecond },
  ]);
});

it("names a job of JES by its ID, at either interface level", () => {
  expect(
    list(
      "ADAPAY    JOB00731  OUTPUT    4 Spool Files",
      "JOBNAME  JOBID    OWNER    STATUS CLASS",
      "ADAPAY   J0000732 ADA      OUTPUT A        (JCL error) 3 spool files",
      "ADA      TSU00733 ADA      ACTIVE TSU",
    ),
  ).toEqual([
    { name: "JOB00731", type: "file" },
    { name: "J0000732", type: "file", owner: "ADA" },
    { name: "TSU00733", type: "file", owner: "ADA" },
  ]);
});

it("reads Connect:Enterprise, and does not take a batch's number for its size", () => {
  expect(
    list("-AR--M----TCP A BANK01     4410     7301 Mar 19 08:15 pay run", "Total number of batches listed: 1"),
  ).toEqual([
    {
      ...toMinute,
      name: "pay run",
      type: "file",
      size: 7301,
      owner: "BANK01",
      modified: new Date("2024-03-19T08:15Z"),
    },
  ]);
});

it("reads the fields of stat as numbers", () => {
  expect(list("0100640  7  8  7301  1616141742  a b", "040755 7 8 512 1616141742 c")).toEqual([
    { name: "a b", type: "file", size: 7301, permissions: 0o640, owner: "7", group: "8", ...toSecond },
    { name: "c", type: "directory", permissions: 0o755, owner: "7", group: "8", ...toSecond },
  ]);
});

it.each(["-AR--M----TCP A BANK01 4410 7301 No such batch", "ADAPAY JOB00731 was purged", "3 files Mar 19, 2021"])(
  "reports %j",
  (line) => {
    expect(list(line)).toEqual([{ notUnderstood: line }]);
  },
);
