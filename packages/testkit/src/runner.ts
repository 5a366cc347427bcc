import { UrlError } from "@urlop/core";

type Runner = Pick<typeof import("vitest"), "describe" | "it">;

let vitest: Runner | undefined;

/** Hands the kit vitest, which only an ES module can import. The ES-module entry calls this. */
export function useVitest(module: Runner): void {
  vitest = module;
}

/** The functions that declare a suite. */
export function runner(): Runner {
  if (vitest) return vitest;
  throw new UrlError(
    "Unsupported",
    "testProtocol needs vitest, and to be loaded by import; install it with: npm install --save-dev vitest",
  );
}
