import { once } from "node:events";
import { promisify } from "node:util";

/** Runs the command of a `Match exec` as OpenSSH does, and gives its exit status, or null if a signal ended it. */
export async function exitStatusOf(command: string, signal: AbortSignal): Promise<number | null> {
  const { spawn } = await import("node:child_process");
  const shell = process.platform === "win32" || process.env.SHELL || true;
  const [status] = await once(spawn(command, { shell, signal, stdio: ["ignore", "ignore", "inherit"] }), "exit");
  return status;
}

/** The release of the system's ssh, such as `OpenSSH_9.2p1`, if there is one. */
export async function sshRelease(signal: AbortSignal): Promise<string | undefined> {
  const { execFile } = await import("node:child_process");
  const output = await promisify(execFile)("ssh", ["-V"], { signal }).catch(() => undefined);
  signal.throwIfAborted();
  return /^OpenSSH_[^\s,]+/.exec(output?.stderr ?? "")?.[0];
}
