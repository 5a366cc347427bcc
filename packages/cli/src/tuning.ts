/** By then the code is loaded. Once a flag has changed, V8 refuses bytecode that was made without it. */
const LOADED_MS = 150;

/** Tunes the runtime for moving bytes. Only the command does, since a library does not own its process. */
export function tuneRuntime(): void {
  // That the AWS SDK will one day need a newer Node is no concern of a command that is copying files.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  // Node 20 spends more on optimising code that runs once for each chunk than it saves, on cores that the kernel needs.
  if (process.versions.v8.startsWith("11."))
    setTimeout(
      async () => (await import("node:v8")).setFlagsFromString("--interrupt-budget=4000000"),
      LOADED_MS,
    ).unref();
}
