import { type ChildProcess, spawn } from "node:child_process";
import type { Socket } from "node:net";
import type { PrivateFolder } from "./folder.ts";

/** Runs until its input ends, as that does if this process is killed. Its input is the id of ssh's process group. */
const SCRIPT = 'if read -r group; then read -r _; kill -s TERM -- "-$group"; fi; rm -rf -- "$1"';

const pending = new Set<Janitor>();
const clearAll = (): void => {
  for (const janitor of pending) janitor.clear();
};

/** Sees to it that neither a login's folder nor its ssh outlives this process, however that ends. */
export class Janitor {
  readonly folder: PrivateFolder;

  readonly #standIn: ChildProcess;
  #group: number | undefined;

  constructor(folder: PrivateFolder) {
    this.folder = folder;
    this.#standIn = spawn("/bin/sh", ["-c", SCRIPT, "urlop-ssh", folder.path], {
      detached: true,
      stdio: ["pipe", "ignore", "ignore"],
    }).on("error", () => {});
    this.#standIn.unref();
    (this.#standIn.stdin as Socket | undefined)?.on("error", () => {}).unref?.();
    if (pending.size === 0) process.on("exit", clearAll);
    pending.add(this);
  }

  /** Takes charge of ssh and the programs that it starts. */
  adopt(group: number): void {
    this.#group = group;
    this.#standIn.stdin?.write(`${group}\n`);
  }

  /** Ends the processes, and removes the folder. A second call does nothing. */
  clear(): void {
    if (!pending.delete(this)) return;
    if (pending.size === 0) process.off("exit", clearAll);
    try {
      if (this.#group) process.kill(-this.#group, "SIGTERM");
    } catch {
      // The whole group has ended already.
    }
    this.folder.remove();
    this.#standIn.kill("SIGKILL");
  }
}
