import { describe, inject, it } from "vitest";
import { ALL_ENDS, runTrial } from "./ends.ts";
import { commandOf, RUNTIMES } from "./matrix.ts";

const app = inject("app");

describe.each(RUNTIMES)("on %s", (runtime) => {
  it.each(ALL_ENDS)("the library moves the right bytes over %s", { timeout: 25000 }, (end) =>
    runTrial(commandOf(runtime, "main.mjs"), app, [end]),
  );
});
