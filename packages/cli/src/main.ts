import { constants } from "node:os";
import { commandLine } from "./arguments.ts";
import { type Importer, useImporter } from "./plugins.ts";
import { run } from "./run.ts";

/** Runs the command, and ends the process: a plugin that has left a socket or a timer behind must not hold it. */
export async function main(importer: Importer): Promise<void> {
  useImporter(importer);
  // The AWS SDK warns that it will drop old versions of Node, which is only noise to a user of the command.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const code = await run(commandLine());
  // process.exit waits for disk calls, and the kernel copies a large file in one. Dying by the signal does not wait.
  const signal = (["SIGINT", "SIGTERM"] as const).find((name) => code === 128 + constants.signals[name]);
  if (signal && process.getActiveResourcesInfo().includes("FSReqPromise")) {
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  }
  process.exit(code);
}
