import { constants } from "node:fs";
import type { Inode } from "../disk/inode.ts";

const HALF_A_YEAR = (365 * 24 * 60 * 60) / 2;

function modeLetters(mode: number): string {
  const letters = [..."rwxrwxrwx"].map((letter, at) => (mode & (0o400 >> at) ? letter : "-"));
  for (const [who, letter] of [..."sst"].entries()) {
    const at = who * 3 + 2;
    if (mode & (0o4000 >> who)) letters[at] = letters[at] === "x" ? letter : letter.toUpperCase();
  }
  const type = mode & constants.S_IFMT;
  return (type === constants.S_IFDIR ? "d" : type === constants.S_IFLNK ? "l" : "-") + letters.join("");
}

function dateColumn(mtime: number): string {
  const [, day, month, year, time = ""] = new Date(mtime * 1000).toUTCString().split(" ");
  const age = Date.now() / 1000 - Math.floor(mtime);
  return `${month} ${String(Number(day)).padStart(2)} ${age >= 0 && age < HALF_A_YEAR ? time.slice(0, 5) : ` ${year}`}`;
}

/** A line of `ls -l` in OpenSSH's columns, with its time in UTC. */
export function longname(name: string, { mode, nlink, size, mtime }: Inode, user: string): string {
  const owner = user.padEnd(8);
  const columns = [String(nlink).padStart(3), owner, owner, String(size).padStart(8), dateColumn(mtime), name];
  return `${modeLetters(mode)}  ${columns.join(" ")}`;
}
