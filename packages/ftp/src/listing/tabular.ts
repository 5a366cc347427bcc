// The dialects in which one pattern describes every entry.
import type { UrlInfo } from "urlop/plugin";
import { type Dialect, type Parts, parseSize } from "./dialect.ts";
import { readLsDate } from "./ls-date.ts";
import { monthNamed } from "./months.ts";
import { fullYear, NUMERIC_DATE, numericDates } from "./numeric-date.ts";
import { type ListedTime, listedTime } from "./time.ts";

const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d))?`;

interface Table {
  /** It may capture `name`, `size`, `owner`, `directory` (for any sign of one), and a `date` or its parts. */
  row: string;
  /** The lines that are no entries. */
  heading?: RegExp;
  /** Adds to or corrects what the usual groups give. Nothing means that the line is no row after all. */
  amend?(parts: Parts, now: Date): Partial<UrlInfo> | undefined;
}

function table({ row, heading, amend = () => ({}) }: Table): Dialect {
  const pattern = new RegExp(`^${row}$`, "s");
  return (lines, now) => {
    const numericTime = numericDates(lines, pattern, now);
    return (line) => {
      const parts = pattern.exec(line)?.groups;
      if (!parts) return heading?.test(line) ? "no entry" : undefined;
      const amended = amend(parts, now);
      const { name = "", directory, size, date, owner } = parts;
      const info: UrlInfo = {
        name,
        type: directory ? "directory" : "file",
        owner,
        ...(date === undefined ? timeOf(parts) : numericTime(date, parts)),
        ...amended,
      };
      return amended && { ...info, size: info.type === "file" ? parseSize(size) : undefined };
    };
  };
}

function timeOf(parts: Parts): ListedTime {
  const { year, month = "", day } = parts;
  if (year === undefined) return {};
  return listedTime(fullYear(Number(year)), Number(month) || (monthNamed(month) ?? 0), Number(day), parts);
}

/** Old releases of VShell: the size, the date and time, and the name, with a slash if it is a directory's. */
const vshell = table({
  row: String.raw` *(?<size>\d+) +(?<month>[A-Z][a-z]{2}) +(?<day>\d\d?), +(?<year>\d{4}) +${CLOCK} (?<name>[^/]+)(?<directory>/)?`,
});

/** VxWorks, whose names are padded. */
const vxworks = table({
  row:
    String.raw` *(?<size>\d+) +(?<month>[A-Z][A-Za-z]{2})-(?<day>\d\d?)-(?<year>\d{4}) +${CLOCK}` +
    " +(?<name>[^ <]+(?: +[^ <]+)*)(?: +(?<directory><DIR>))? *",
  heading: /^ *(?:size +date +time +name|-{4,}(?: +-{4,}){3}) *$/,
});

/** The WfFTP server of Nortel's routers. */
const wfftp = table({
  row: String.raw`(?<name>\S+) +(?<size>\d+) +${NUMERIC_DATE} +(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]{0,2}\.? +${CLOCK} *`,
});

/** Microware's OS-9: the owner, date, time, attributes, sector, size and name. */
const os9 = table({
  row:
    String.raw` *(?<owner>\d+\.\d+) +(?<year>\d\d)/(?<month>\d\d)/(?<day>\d\d) +(?<hour>\d\d)(?<minute>\d\d)` +
    String.raw` +(?:(?<directory>d)|-)[-s](?:[-e][-w][-r]){2} +[\dA-Fa-f]+ +(?<size>\d+) (?<name>.+)`,
  heading: /^ *(?:Owner +Last modified +Attributes +Sector +Bytecount +Name|-{4,}(?: +-{4,}){5}) *$/,
});

/** HPE NonStop's Guardian: the name, file code, size, date, time, owner and security string. */
const nonstop = table({
  row:
    String.raw`(?<name>\S+) +(?:O +)?\d+[A-Z+*]{0,3} +(?<size>\d+) +(?<day>\d\d?)-(?<month>[A-Za-z]{3})-(?<year>\d\d(?:\d\d)?)` +
    String.raw` +${CLOCK} +(?:(?<group>\d+), *(?<owner>-?\d+)|-1) +(?:"[^"]*"|[-*A-Za-z]{4}) *`,
  heading: /^File +Code +EOF +Last Modification +Owner +RWEP *$/,
  amend: ({ group }) => ({ group }),
});

/** A minidisk or a directory of z/VM. A file has a name and a type, which FTP joins with a dot, and is measured in records. */
const zvm = table({
  row:
    String.raw`(?<name>\S+) +(?:(?:(?<type>\S{1,8}) +[FV](?: +\d+){3})|(?<directory>DIR)(?: +-){3,4})` +
    String.raw` +${NUMERIC_DATE} +${CLOCK}(?: +\S+)? *`,
  amend: ({ name, type }) => (type === undefined ? {} : { name: `${name}.${type}` }),
});

/** The jobs of z/OS's JES, at interface level 1 or 2. A job's output is fetched by its ID. */
const jes = table({
  row:
    String.raw`\S{1,8} +(?<name>(?:JOB|TSU|STC)\d{5}|[JTS]\d{7}) +(?:(?<owner>\S{1,8}) +)?` +
    "(?:INPUT|ACTIVE|OUTPUT|HELD)(?: .*)?",
  heading: /^JOBNAME +JOBID +OWNER +STATUS +CLASS *$/,
});

/** A mailbox of Connect:Enterprise: a batch's flags, protocol and format, the mailbox, and the batch's number and size. */
const connectEnterprise = table({
  row: String.raw`[-A-Z]{10} ?[A-Z][A-Z0-9]{1,4} +[A-Z] +(?<owner>\S+) +\d+ +(?<size>\d+) +(?<rest>[A-Z].+)`,
  heading: /^Total number of batches listed: *\d+ *$/i,
  amend({ rest = "" }, now) {
    const date = readLsDate(rest, 0, now);
    const name = date && !date.doubtful && rest.slice(date.end).trimStart();
    return name ? { name, ...date.time } : undefined;
  },
});

const MODE_TYPES: Partial<Record<number, UrlInfo["type"]>> = { 4: "directory", 8: "file", 10: "symlink" };

/** The fields of `stat` as numbers: the mode in octal, the owner, group and size, and the time in seconds since 1970. */
const numericUnix = table({
  row: String.raw`(?<mode>0[0-7]{5,6}) +(?<owner>\d+) +(?<group>\d+) +(?<size>\d+) +(?<seconds>\d{1,10})[ \t]+(?<name>\S.*)`,
  amend({ mode = "", group, seconds }) {
    const bits = Number.parseInt(mode, 8);
    const type = MODE_TYPES[bits >> 12] ?? "other";
    return { type, group, permissions: bits & 0o7777, modified: new Date(Number(seconds) * 1000) };
  },
});

export const TABULAR: readonly Dialect[] = [
  vshell,
  vxworks,
  wfftp,
  os9,
  nonstop,
  zvm,
  jes,
  connectEnterprise,
  numericUnix,
];
