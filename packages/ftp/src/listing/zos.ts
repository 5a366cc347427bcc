import type { UrlInfo } from "urlop/plugin";
import type { LineReader } from "./dialect.ts";
import { listedTime } from "./time.ts";

const MEMBER_NAME = "(?<name>[A-Z@#$][A-Z0-9@#{}$-]{0,7})";
const DATASET_NAME = "(?<name>'?[A-Z0-9@#$][A-Z0-9@#{}$.-]{0,43}'?)";
const DATE = String.raw`\d{4}/\d\d/\d\d`;

const row = (pattern: string): RegExp => new RegExp(`^${pattern} *$`);
// The counts of extents and tracks run together when they are large.
const DATASET = row(
  String.raw`\S{1,6}(?: +\S{1,8})? +(?:${DATE}|\*\*NONE\*\*)(?: +\S+){3,5} +(?<organization>[A-Z?][A-Z-]{0,4}) +${DATASET_NAME}`,
);
const MEMBER = row(
  String.raw`${MEMBER_NAME} +\d\d\.\d\d +${DATE} +(?<year>\d{4})/(?<month>\d\d)/(?<day>\d\d)` +
    String.raw` +(?<hour>\d\d):(?<minute>\d\d)(?::(?<second>\d\d))?(?: +\d+){3}(?: +(?<owner>\S{1,8}))?`,
);

type Row = readonly [pattern: RegExp, type: UrlInfo["type"]];

const BARE_MEMBER: Row = [row(MEMBER_NAME), "file"];
/** Each table's heading, with the row patterns that are too loose to match safely unless that heading came first. */
const TABLES: readonly (readonly [heading: RegExp, rows: readonly Row[]])[] = [
  [
    /^Volume +(?:Unit +)?Referred .* Dsname *$/,
    [
      [row(`Pseudo Directory +${DATASET_NAME}`), "directory"],
      [row(String.raw`(?:Migrated|\S{1,6} +(?:Tape|Not Direct Access Device)) +${DATASET_NAME}`), "file"],
      [row(String.raw`(?:\S{1,6}(?: +\S{1,8})?)? +(?:VSAM|GDG|PATH|AIX) +${DATASET_NAME}`), "other"],
      [row(`User catalog connector +${DATASET_NAME}`), "other"],
      [
        row(String.raw`(?:\S{1,6}(?: +\S{1,8})? +| +)?(?:Error determining attributes|Not Mounted) +${DATASET_NAME}`),
        "file",
      ],
    ],
  ],
  [/^ *Name +VV\.MM +Created +Changed /, [BARE_MEMBER]],
  [
    /^ *Name +Size +TTR +Alias-of /,
    [[new RegExp(`^${MEMBER_NAME} +[0-9A-F]{6,8} +[0-9A-F]{6}(?: [A-Z0-9@#$ ]*)?$`), "file"], BARE_MEMBER],
  ],
];

/** z/OS datasets, and the members of partitioned ones. They are measured in tracks or records, so have no size. */
export function zos(): LineReader {
  let rows: readonly Row[] = [];
  return (line) => {
    const dataset = DATASET.exec(line)?.groups;
    if (dataset) {
      // The date is that of the last use, not the last change.
      const { name = "", organization = "" } = dataset;
      return { name, type: organization.startsWith("PO") ? "directory" : /^VS/.test(organization) ? "other" : "file" };
    }
    const member = MEMBER.exec(line)?.groups;
    if (member) {
      const { name = "", year, month, day, owner } = member;
      return { name, type: "file", ...listedTime(Number(year), Number(month), Number(day), member), owner };
    }
    for (const [pattern, type] of rows) {
      const name = pattern.exec(line)?.groups?.name;
      if (name !== undefined) return { name, type };
    }
    const table = TABLES.find(([heading]) => heading.test(line));
    if (!table) return undefined;
    rows = table[1];
    return "no entry";
  };
}
