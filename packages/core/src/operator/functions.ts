// The operator's everyday methods as functions of a URL. Each call has an operator of its own, and all share the pool.
import type { Readable, Writable } from "node:stream";
import type { PutSource } from "../endpoint/upload.ts";
import type { UrlInfo } from "../info.ts";
import type { Operation } from "../operation/operation.ts";
import type { Callee } from "../option-warning.ts";
import { toUrlError } from "../to-url-error.ts";
import { Location } from "../url/location.ts";
import { type Start, UrlOperator } from "./operator.ts";
import { CONSTRUCTOR_OPTIONS, METHOD_OPTIONS, type MethodName } from "./option-names.ts";
import type {
  OperatorOptions,
  PutOptions,
  ReadOptions,
  RemoveOptions,
  StatOptions,
  TextOptions,
  WalkOptions,
} from "./options.ts";
import { targetOf } from "./target.ts";
import { checkConstructorOptions } from "./unknown-options.ts";

/** A method's options, with those of an operator: its registry, its login and its settings. */
type WithAccess<Options> = Options & Omit<OperatorOptions, "concurrency">;

/** A bad URL fails the call's result, as it does a transfer, since nothing that is awaited should also throw at once. */
function startAt(url: string | URL, options: OperatorOptions): Start {
  try {
    return { target: targetOf(url, options) };
  } catch (error) {
    return { target: { location: new Location({ scheme: "", host: "" }, "/") }, refusal: toUrlError(error) };
  }
}

/** Makes an operator for one call, and gives that call its own options. */
function once<Options extends object, T>(
  callee: Callee,
  name: MethodName,
  url: string | URL,
  options: WithAccess<Options>,
  call: (operator: UrlOperator, own: Options) => T,
): T {
  const known = METHOD_OPTIONS[name];
  const start = startAt(url, options);
  checkConstructorOptions(callee, name, options, start.target.location.origin.scheme, {
    ...known,
    ...CONSTRUCTOR_OPTIONS,
  });
  const operator = new UrlOperator("", { ...options, concurrency: 1 }, start);
  const own = Object.fromEntries(Object.entries(options).filter(([key]) => Object.hasOwn(known, key)));
  const result = call(operator, own as Options);
  operator.leaveWhenDone();
  return result;
}

/** Reads the file at a URL into memory, as an operator's `get` does. */
export function get(url: string | URL, options: WithAccess<ReadOptions> = {}): Operation<Uint8Array> {
  return once(get, "get", url, options, (operator, own: ReadOptions) => operator.get("", own));
}

/** Reads the file at a URL as text, as an operator's `getText` does. */
export function getText(url: string | URL, options: WithAccess<TextOptions> = {}): Operation<string> {
  return once(getText, "getText", url, options, (operator, own: TextOptions) => operator.getText("", own));
}

/** Streams the file at a URL, as an operator's `read` does. */
export function read(url: string | URL, options: WithAccess<ReadOptions> = {}): Readable {
  return once(read, "read", url, options, (operator, own: ReadOptions) => operator.read("", own));
}

/** Creates or replaces the file at a URL, as an operator's `put` does. */
export function put(url: string | URL, data: PutSource, options: WithAccess<PutOptions> = {}): Operation<void> {
  return once(put, "put", url, options, (operator, own: PutOptions) => operator.put("", data, own));
}

/** A Writable for the file at a URL, as an operator's `write` gives. */
export function write(url: string | URL, options: WithAccess<PutOptions> = {}): Writable {
  return once(write, "write", url, options, (operator, own: PutOptions) => operator.write("", own));
}

/** Describes what is at a URL, as an operator's `stat` does. */
export function stat(url: string | URL, options: WithAccess<StatOptions> = {}): Operation<UrlInfo> {
  return once(stat, "stat", url, options, (operator, own: StatOptions) => operator.stat("", own));
}

/** Whether anything is at a URL, as an operator's `exists` tells. */
export function exists(url: string | URL, options: WithAccess<StatOptions> = {}): Operation<boolean> {
  return once(exists, "exists", url, options, (operator, own: StatOptions) => operator.exists("", own));
}

/** Walks the tree at a URL, as an operator's `walk` does. */
export function walk(url: string | URL, options: WithAccess<WalkOptions> = {}): AsyncGenerator<UrlInfo, void> {
  return once(walk, "walk", url, options, (operator, own: WalkOptions) => operator.walk("", own));
}

/** Gives the paths below a URL that would be removed, and removes nothing. */
export function remove(url: string | URL, options: WithAccess<RemoveOptions> & { dryRun: true }): Operation<string[]>;
/** Removes what is at a URL, as an operator's `remove` does. */
export function remove(url: string | URL, options?: WithAccess<RemoveOptions>): Operation<void>;
export function remove(
  url: string | URL,
  options: WithAccess<RemoveOptions> = {},
): Operation<void> | Operation<string[]> {
  return once(remove, "remove", url, options, (operator, own: RemoveOptions) => operator.remove("", own));
}
