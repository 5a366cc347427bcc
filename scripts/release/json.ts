import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

const WIDTH = 110;

/** JSON with each value on one line where it fits. */
function format(value: unknown, indent = ""): string {
  const line = JSON.stringify(value);
  if (typeof value !== "object" || value === null || indent.length + line.length <= WIDTH) return line;
  const inner = `${indent}  `;
  const label = (key: string): string => (Array.isArray(value) ? "" : `${JSON.stringify(key)}: `);
  const members = Object.entries(value).map(([key, member]) => inner + label(key) + format(member, inner));
  return `${line[0]}\n${members.join(",\n")}\n${indent}${line.at(-1)}`;
}

/** Writes a file, and makes its folder. */
export function writeText(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** Writes a fixture. */
export function writeJson(path: string, value: unknown): void {
  writeText(path, `${format(JSON.parse(JSON.stringify(value)))}\n`);
}

/** A copy of a value with a piece of text replaced in all its strings. Fixtures name their folder as `$ROOT`. */
export function replaced<T>(value: T, from: string, to: string): T {
  return JSON.parse(JSON.stringify(value).replaceAll(from, () => to));
}
