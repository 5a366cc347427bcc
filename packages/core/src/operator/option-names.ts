import type { Attributes } from "../info.ts";
import type { Settings } from "../settings/settings.ts";
import type { OperationName } from "../support.ts";
import type { UrlOperator } from "./operator.ts";
import type { OperatorOptions, PutOptions } from "./options.ts";

/** An object with exactly the keys of `Options`, so that the compiler rejects a table that lacks one or has one too many. */
export type OptionNames<Options> = Readonly<Record<keyof Options, true>>;

/** The operator's methods that take options. */
export type MethodName = OperationName | "walk" | "exists" | "getText" | "read" | "write" | "signedUrl";

type OptionsOf<Name extends MethodName> =
  Required<Parameters<UrlOperator[Name]>> extends [...unknown[], infer Last] ? Last : never;

/** The constructor's options, apart from the settings. */
export const CONSTRUCTOR_OPTIONS: OptionNames<Omit<OperatorOptions, keyof Settings>> = {
  registry: true,
  concurrency: true,
  user: true,
  password: true,
  confined: true,
};

const PUT: OptionNames<PutOptions> = {
  parents: true,
  noClobber: true,
  append: true,
  atomic: true,
  inPlace: true,
  modified: true,
  permissions: true,
  contentType: true,
  metadata: true,
  ifVersion: true,
  signal: true,
};

/** The options of each method, checked against the type of its last parameter. */
export const METHOD_OPTIONS: { readonly [Name in MethodName]: OptionNames<OptionsOf<Name>> } = {
  listChildren: { nameFilter: true, filters: true, recursive: true, followLinks: true, namesOnly: true, signal: true },
  stat: { followLinks: true, signal: true },
  walk: { glob: true, filters: true, followLinks: true, namesOnly: true, signal: true },
  exists: { followLinks: true, signal: true },
  get: { offset: true, length: true, signal: true },
  getText: { encoding: true, signal: true },
  read: { offset: true, length: true, signal: true },
  put: PUT,
  write: PUT,
  mkdir: { recursive: true, signal: true },
  remove: { recursive: true, filters: true, dryRun: true, signal: true },
  rename: { parents: true, noClobber: true, signal: true },
  signedUrl: { expiresIn: true, method: true, signal: true },
  setAttributes: { signal: true },
  symlink: { signal: true },
};

/** The keys of the second argument of `setAttributes`. */
export const ATTRIBUTES: OptionNames<Attributes> = { modified: true, permissions: true, size: true };
