import { nearest } from "../nearest.ts";
import { type Callee, warnOfOption } from "../option-warning.ts";
import type { Prompt } from "../protocol/index.ts";
import type { Configuration } from "../settings/settings.ts";
import type { Policy } from "./policy.ts";
import type { CredentialProvider } from "./tokens.ts";

/** What a registry can be given. A child inherits what it is not given. */
export interface RegistryOptions {
  credentials?: CredentialProvider;
  /** Answers what a protocol asks, such as for a passphrase. Without it, nothing is answered. */
  prompt?: Prompt;
  /** Applied over the parent's. */
  settings?: Configuration;
  /** Limits what the registry and its descendants may reach. It can only narrow a policy that is already in force. */
  policy?: Policy;
}

const NAMES: readonly string[] = ["credentials", "prompt", "settings", "policy"] satisfies (keyof RegistryOptions)[];

/** Warns of each key that a registry ignores. A misspelt policy would otherwise leave it open in silence. */
export function warnOfUnknownOptions(callee: Callee, options: RegistryOptions): void {
  for (const [key, value] of Object.entries(options)) {
    if (NAMES.includes(key) || value === undefined) continue;
    warnOfOption(callee, "a registry", key, (shown) =>
      /^(schemes|allow)$/.test(shown) ? "it goes inside policy" : `did you mean ${nearest(shown, NAMES)}?`,
    );
  }
}
