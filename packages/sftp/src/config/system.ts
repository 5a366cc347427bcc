import { readFileSync } from "node:fs";
import { homedir, userInfo } from "node:os";
import { join } from "node:path";

/** The name of this process's user. A container's user may have no entry in the password file. */
export function localUser(): string {
  try {
    return userInfo().username;
  } catch {
    return process.env.USER ?? "";
  }
}

/** The home directory that `~user` stands for. */
export function homeOf(user: string): string | undefined {
  if (user === "" || user === localUser()) return homedir();
  return rowsOf("/etc/passwd", /:/).find(([name]) => name === user)?.[5];
}

/** The TCP port of a service, such as `ssh`. */
export function servicePort(service: string): number | undefined {
  const row = rowsOf("/etc/services", /\s+/).find((words) => words[1]?.endsWith("/tcp") && words.includes(service));
  return row && Number.parseInt(row[1] ?? "", 10);
}

/** A path in the folder of the system's ssh config. */
export function inSystemFolder(name: string): string {
  const folder = process.platform === "win32" ? join(process.env.ProgramData ?? "C:\\ProgramData", "ssh") : "/etc/ssh";
  return join(folder, name);
}

function rowsOf(path: string, separator: RegExp): string[][] {
  try {
    return readFileSync(path, "utf8")
      .split("\n")
      .map((row) => row.replace(/#.*/, "").split(separator));
  } catch {
    return [];
  }
}
