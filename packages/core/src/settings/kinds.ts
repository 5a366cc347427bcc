import { types } from "node:util";
import { settingError } from "../error.ts";
import { isKeyText } from "./key-text.ts";

/** How a setting's value is read. An array lists the words that are allowed. */
export type SettingKind = "boolean" | "string" | "count" | "size" | "duration" | "any" | readonly string[];

const SIZE_UNITS: Record<string, number> = { "": 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30, t: 2 ** 40 };
const TIME_UNITS: Record<string, number> = { ms: 1, "": 1000, s: 1000, m: 60_000, h: 3_600_000 };
/** Node fires a longer timer at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

interface Reader {
  expected: string;
  read(value: unknown): unknown;
}

const READERS: Record<Extract<SettingKind, string>, Reader> = {
  any: { expected: "given", read: (value) => value },
  string: { expected: "text", read: (value) => (typeof value === "string" ? value : undefined) },
  boolean: {
    expected: "true or false",
    read: (value) =>
      /^(true|yes|on|1)$/i.test(`${value}`) ? true : /^(false|no|off|0)$/i.test(`${value}`) ? false : undefined,
  },
  count: {
    expected: "a whole number, 1 or more",
    read: (value) => (/^[1-9]\d{0,8}$/.test(`${value}`) ? Number(value) : undefined),
  },
  size: {
    expected: "a size, such as 512K or 2M",
    read: (value) => amount(value, /^(\d+(?:\.\d+)?) ?([kmgt]?)(?:i?b)?$/i, SIZE_UNITS, Number.MAX_SAFE_INTEGER),
  },
  duration: {
    expected: "a time, such as 500ms, 30s or 2m",
    read: (value) => amount(value, /^(\d+(?:\.\d+)?) ?(ms|s|m|h|)$/i, TIME_UNITS, MAX_TIMER_MS),
  },
};

/** Whether a plugin has named a kind that exists. */
export function isSettingKind(kind: unknown): kind is SettingKind {
  if (Array.isArray(kind)) return kind.length > 0 && kind.every((word) => typeof word === "string");
  return typeof kind === "string" && Object.hasOwn(READERS, kind);
}

/** Checks a setting's value, and converts it from text. */
export function readSetting(key: string, kind: SettingKind, value: unknown): unknown {
  checkFileName(key, value);
  const reader: Reader =
    typeof kind === "string"
      ? READERS[kind]
      : { expected: `one of ${kind.join(", ")}`, read: (word) => kind.find((allowed) => allowed === String(word)) };
  const result = reader.read(value);
  if (result === undefined) throw settingError(`the setting ${key} must be ${reader.expected}`);
  return result;
}

/** The settings that take the data itself, by the setting that takes its file. */
const DATA_SETTINGS: Record<string, string> = {
  "tls.caFile": "the setting tls.ca",
  "tls.certFile": "the setting tls.cert",
  "tls.keyFile": "the setting tls.key",
  "sftp.identityFile": "the setting sftp.privateKey",
};

/** Errors quote a file's name, so a key that was given for one must get no further. */
export function checkFileName(key: string, value: unknown): void {
  if (!key.endsWith("File")) return;
  const isKey = (each: unknown): boolean =>
    types.isUint8Array(each)
      ? isKeyText(Buffer.from(each).toString("latin1"))
      : typeof each === "string" && isKeyText(each);
  if (![value].flat().some(isKey)) return;
  const advice = DATA_SETTINGS[key] ? `; that goes in ${DATA_SETTINGS[key]}` : "";
  throw settingError(
    `the setting ${key} must be the name of a file, and not the text of a key or a certificate${advice}`,
  );
}

function amount(value: unknown, form: RegExp, units: Record<string, number>, most: number): number | undefined {
  const [, digits, unit = ""] = form.exec(`${value}`) ?? [];
  const number = typeof value === "number" ? value : Number(digits) * (units[unit.toLowerCase()] ?? Number.NaN);
  return number >= 0 ? Math.min(Math.ceil(number), most) : undefined;
}
