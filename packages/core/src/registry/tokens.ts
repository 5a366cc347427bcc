import type { InjectionToken } from "tsyringe";
import type { Credentials, LogEntry, Prompt } from "../protocol/index.ts";
import type { Configuration } from "../settings/settings.ts";

/** Finds the login for a host whose URL has no password. It gets the host's root URL, with the user if one was given. */
export type CredentialProvider = (url: URL) => Credentials | undefined | Promise<Credentials | undefined>;

/** The services that a registry resolves from its container. Each has the token of the same name in {@link tokens}. */
export interface RegistryServices {
  /** Gives the registry's settings. A later configuration wins over an earlier one. */
  settings: { configurations(): readonly Configuration[] };
  /** Finds the login for a URL that has no password. */
  credentials: { find: CredentialProvider };
  /** Answers what a protocol asks, such as for a passphrase. */
  prompt: { ask: Prompt };
  /** Takes each line of the connections' log. */
  log: { write(entry: LogEntry): void };
  /** Holds the connections. Only a registry can make one, and other registries can share it. */
  pool: { close(): Promise<void> };
}

/** The tokens of the services in a registry's `container`. They are the same in every installed copy of urlop. */
export const tokens: { readonly [Name in keyof RegistryServices]: InjectionToken<RegistryServices[Name]> } =
  Object.freeze({
    settings: Symbol.for("urlop.settings"),
    credentials: Symbol.for("urlop.credentials"),
    prompt: Symbol.for("urlop.prompt"),
    log: Symbol.for("urlop.log"),
    pool: Symbol.for("urlop.pool"),
  });
