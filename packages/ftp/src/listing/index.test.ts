import fc from "fast-check";
import { expect, it } from "vitest";
import { parseListing } from "./index.ts";

const now = new Date("2024-06-15T12:00Z");
const list = (...lines) => [...parseListing(lines, { format: "list", now })];

const LINES = [
  "lrwxrwxrwx 1 ada staff 1 Mar  9 08:15 a -> b",
  "03-09-21  01:05PM                   73 a",
  "A.C;1  1/4  9-MAR-2021 08:15:42.50 [STAFF,ADA] (RWED,RWED,,)",
  "- [RW---F--] ada 73 Mar 09 08:15 a",
  "  73  A  03-09-98   08:15  a",
  "+r,s73,\ta",
  "ADA  73 03/19/21 08:15:42 *STMF      a",
  "WORK01 3390   2021/03/09  1   15  FB      80 27920  PS  A",
  "73  Mar 09, 2021 08:15 a",
  "73  Mar-09-2021  08:15:42   a <DIR>",
  "a  73  03/09/21  Tue.  08:15:42",
  "0.0 21/03/09 0815 ----r-wr 1A 73 a",
  'A 101 73 9-Mar-21 08:15:42 1, 2 "NUNU"',
  "A B V 80 1 1 2021-03-09 08:15:42 DISK",
  "A JOB00001 ADA OUTPUT A",
  "-AR-------FTP A ADA 1 73 Mar 09 08:15 a",
  "0100644 1 1 73 1615277742 a",
  "type=OS.unix=slink:b;size=1; a",
];

it("yields nothing for blank lines", () => {
  expect(list("", "  ")).toEqual([]);
});

it.each([
  "ls: cannot open directory '.': Permission denied",
  "error 13",
  "550 No files found.",
  "2021-03-09 08:15 disk failure",
  "failed 9-MAR-2021 08:15",
  "-rw-r--r-- 1 ada staff 73 Mar  9 08:15 ",
  "-rw-r--r-- 1 ada staff 73 Mar",
  "d????????? ? ? ? ?            ? lost",
])("reports %j", (line) => {
  expect(list(line)).toEqual([{ notUnderstood: line }]);
});

it("yields the first entry of a long listing without reading it all", () => {
  let reads = 0;
  const lines = new Proxy(Array(100_000).fill("-rw-r--r-- 1 ada staff 1 Mar  9 2019  a"), {
    get(target, key) {
      reads++;
      return target[key];
    },
  });
  expect(parseListing(lines, { format: "list", now }).next().value.name).toBe("a");
  expect(reads).toBeLessThan(5000);
});

it("makes a sound entry or a report of any damaged line, and never throws", () => {
  const damaged = fc
    .tuple(fc.constantFrom(...LINES), fc.nat(60), fc.nat(8), fc.oneof(fc.string(), fc.string({ unit: "binary" })))
    .map(([line, at, cut, text]) => line.slice(0, at) + text + line.slice(at + cut));
  fc.assert(
    fc.property(fc.array(damaged), fc.constantFrom("list", "mlsd"), (lines, format) => {
      for (const entry of parseListing(lines, { format, now })) {
        if ("notUnderstood" in entry) expect(lines).toContain(entry.notUnderstood);
        else expect(entry.name).not.toBe("");
        if (entry.size !== undefined) expect(entry.type === "file" && entry.size >= 0).toBe(true);
        expect(entry.modified?.getTime()).not.toBeNaN();
      }
    }),
    { numRuns: 1000 },
  );
});

it.each([" ", "1", "1 ", "a;", " -> ", "[", "\udcff"])(
  "is not held up by a long run of %j anywhere in a line",
  (unit) => {
    // Long enough that a single quadratic pattern would take seconds.
    const run = unit.repeat(65_536 / unit.length);
    let slowest = 0;
    for (const line of LINES) {
      for (const { index } of line.matchAll(/^|\b|$/g)) {
        for (const format of ["list", "mlsd"]) {
          const start = process.cpuUsage();
          Array.from(parseListing([`${line.slice(0, index)}${run}!`], { format, now }));
          slowest = Math.max(slowest, process.cpuUsage(start).user / 1000);
        }
      }
    }
    expect(slowest).toBeLessThan(1000);
  },
);
