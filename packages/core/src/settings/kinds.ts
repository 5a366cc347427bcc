import { settingError } from "../error.ts";

/** How a setting's value is read. An array lists the words that are allowed. */
export type SettingKind = "boolean" | "string" | "count" | "size" | "duration" | "any" | readonly string[];

const SIZE_UNITS: Record<string, number> = { "": 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30, t: 2 ** 40 };
const TIME_UNITS: Record<string, number> = { ms: 1, "": 1000, s: 1000, m: 60_000, h: 3_600_000 };
/** Node fires a longer timer at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** The text of a key or a certificate: PEM or PuTTY's format, or the base64 of PEM, of OpenSSH's format or of DER. */
const KEY_TEXT =
  /-----BEGIN |^PuTTY-User-Key-File-\d:|^\s*(LS0tLS1CRUdJT|b3BlbnNzaC1rZXk|M[C-I][A-Za-z\d+/\s]{60,}=*\s*$)/;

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
  const reader: Reader =
    typeof kind === "string"
      ? READERS[kind]
      : { expected: `one of ${kind.join(", ")}`, read: (word) => kind.find((allowed) => allowed === String(word)) };
  const result = reader.read(value);
  if (result === undefined) throw settingError(`the setting ${key} must be ${reader.expected}`);
  // Errors quote a file's name, so this one must get no further.
  if (key.endsWith("File") && typeof result === "string" && KEY_TEXT.test(result))
    throw settingError(`the setting ${key} must be the name of a file, and not the text of a key or a certificate`);
  return result;
}

function amount(value: unknown, form: RegExp, units: Record<string, number>, most: number): number | undefined {
  const [, digits, unit = ""] = form.exec(`${value}`) ?? [];
  const number = typeof value === "number" ? value : Number(digits) * (units[unit.toLowerCase()] ?? Number.NaN);
  return number >= 0 ? Math.min(Math.ceil(number), most) : undefined;
}
