import { decodings } from "./decodings.ts";

/** Stands for a name that two languages give to different months: "lis" is November in Poland, October in Croatia. */
const AMBIGUOUS = 0;
const MIN_ABBREVIATION_LENGTH = 3;
const ENGLISH = new Map(
  "jan feb mar apr may jun jul aug sep oct nov dec".split(" ").map((name, at): [string, number] => [name, at + 1]),
);
const LANGUAGES =
  "en bg ca cs da de de-AT el es et eu fi fr gl he hr hu id is it lt lv nb nl pl pt ro ru sk sl sr sr-Latn sv th tr uk zh";
/** German and Czech abbreviations that C libraries use and Intl does not. */
const LIBC_ONLY = Object.entries({ mrz: 3, čen: 6, čec: 7 });
/** A number and the sign for "month" of Chinese, Japanese or Korean, which is two stray bytes in their old charsets. */
const NUMBERED = /^(\d\d?)[\u0080-\uffff]{1,2}$/;

let foreign: Map<string, number> | undefined;

/** The month, 1 to 12, that a word names in any language. 0 where languages disagree, `undefined` if it names none. */
export function monthNamed(word: string): number | undefined {
  const english = ENGLISH.get(word.toLowerCase());
  if (english) return english;
  const numbered = NUMBERED.exec(word);
  if (numbered) return Number(numbered[1]);
  // Loading the locales takes tens of milliseconds, and few listings need them.
  foreign ??= loadMonths();
  for (const decoding of decodings(word)) {
    const month = foreign.get(withoutDot(decoding));
    if (month !== undefined) return month;
  }
  return undefined;
}

function loadMonths(): Map<string, number> {
  const names = new Map<string, number>(LIBC_ONLY);
  const beginnings = new Map<string, number>();
  for (const [name, month] of localNames()) {
    record(names, name, month);
    // Each C library cuts the names short in its own way.
    for (let end = MIN_ABBREVIATION_LENGTH; end < name.length; end++) record(beginnings, name.slice(0, end), month);
  }
  return new Map([...beginnings, ...names]);
}

function* localNames(): Generator<[name: string, month: number]> {
  for (const language of LANGUAGES.split(" ")) {
    // Slavic languages and Greek inflect a month that stands beside a day.
    for (const form of [{ month: "short" }, { month: "long" }, { month: "long", day: "numeric" }] as const) {
      const format = new Intl.DateTimeFormat(language, { ...form, calendar: "gregory", timeZone: "UTC" });
      for (let month = 1; month <= 12; month++) {
        const name = format.formatToParts(Date.UTC(2001, month - 1)).find(({ type }) => type === "month")?.value;
        if (name && !/\d/.test(name)) yield [withoutDot(name.toLowerCase()), month];
      }
    }
  }
}

function record(months: Map<string, number>, name: string, month: number): void {
  months.set(name, (months.get(name) ?? month) === month ? month : AMBIGUOUS);
}

function withoutDot(name: string): string {
  return name.endsWith(".") ? name.slice(0, -1) : name;
}
