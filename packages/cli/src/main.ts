import { constants } from "node:os";
import { commandLine } from "./arguments.ts";
import { type Importer, useImporter } from "./plugins.ts";
import { run } from "./run.ts";

/** Runs the command, and ends the process: a plugin that has left a socket or a timer behind must not hold it. */
export async function main(importer: Importer): Promise<void> {
  useImporter(importer);
  // That the AWS SDK will one day need a newer Node is no concern of a command that is copying files.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const code = await run(commandLine());
  // Node's exit waits for calls to the disk, and the kernel's copy of a large file is one call. A signal does not wait.
  const signal = (["SIGINT", "SIGTERM"] as const).find((name) => code === 128 + constants.signals[name]);
  if (signal && process.getActiveResourcesInfo().includes("FSReqPromise")) {
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  }
  process.exit(code);
}
