import {
  type FilterRule,
  type OperatorOptions,
  type ProtocolRegistry,
  type Settings,
  UrlOperator,
} from "@urlop/builtins";
import { exitCodeFor } from "./exit.ts";
import type { Output } from "./terminal/output.ts";

/** What one command runs with. The lines of a batch each get their own, on the same registry. */
export interface Invocation {
  registry: ProtocolRegistry;
  /** The settings that the flags gave. */
  settings: Settings;
  filters: FilterRule[];
  quiet: boolean;
  verbose: boolean;
  output: Output;
  /** Aborts on Ctrl-C, or when stdout is closed. */
  signal: AbortSignal;
  /** Takes over the first SIGTERM, which then resolves the promise instead of interrupting the command. */
  claimTermination(): Promise<void>;
  /** Runs one line of a batch, whose flags override this invocation's. Unset inside a batch, so none can nest. */
  runLine?(words: string[]): Promise<number>;
}

export function accessOptions({ registry, settings }: Invocation): OperatorOptions {
  return { ...settings, registry };
}

/** The operator is never closed, so that its connection serves the next line of a batch. */
export function operatorFor(invocation: Invocation, url: string): UrlOperator {
  return new UrlOperator(url, accessOptions(invocation));
}

/** Works on each URL in turn, reports those that fail, and gives the first failure's exit code. */
export async function forEachUrl(
  invocation: Invocation,
  urls: string[],
  work: (url: string) => Promise<unknown>,
): Promise<number> {
  let code = 0;
  const refusedAt = new Set<string>();
  for (const url of urls) {
    const site = /^[^/]*\/\/[^/]*/.exec(url)?.[0] ?? url;
    // The registry would not try the login again, and its refusal is worth only one message.
    if (refusedAt.has(site)) continue;
    await work(url).catch((error: unknown) => {
      invocation.signal.throwIfAborted();
      invocation.output.error(error);
      if (Object(error).code === "LoginIncorrect") refusedAt.add(site);
      code ||= exitCodeFor(error);
    });
  }
  return code;
}
