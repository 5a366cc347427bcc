import {
  defaultRegistry,
  type NetworkProtocol,
  type OperatorOptions,
  type ProtocolContext,
  UrlError,
  UrlOperator,
} from "urlop";
import { expect, onTestFinished } from "vitest";

/** A child of the default registry, with its own pool, closed when the test ends. */
export function testRegistry(...options: Parameters<typeof defaultRegistry.createChild>) {
  const registry = defaultRegistry.createChild(...options);
  onTestFinished(() => registry.close());
  return registry;
}

/** An operator that is stopped and closed when the test ends. */
export function operatorAt(url: string, options: OperatorOptions = {}) {
  const operator = new UrlOperator(url, { registry: testRegistry(), ...options });
  onTestFinished(() => {
    operator.stop();
    return operator.close();
  });
  return operator;
}

/** An operator on a plugin that the test supplies. */
export function operatorOn(
  factory: (context: ProtocolContext) => NetworkProtocol,
  options: OperatorOptions = {},
  url = "test://host/",
) {
  return operatorAt(url, { registry: testRegistry().register("test", factory), ...options });
}

/** The UrlError that some work must fail with. */
export async function failure(
  work: PromiseLike<unknown>,
): Promise<UrlError & { summary: import("urlop").TransferSummary }> {
  const outcome = await work.then(
    () => "it did not fail",
    (error) => error,
  );
  expect(outcome).toBeInstanceOf(UrlError);
  return outcome;
}

export const codeOf = async (work: PromiseLike<unknown>) => (await failure(work)).code;

export const textOf = async (work: PromiseLike<Uint8Array>) => Buffer.from(await work).toString();

export const namesOf = async (work: PromiseLike<{ name: string }[]>) => (await work).map(({ name }) => name).sort();

/** All that an observable emits from now on. */
export function record<T>(source: { subscribe(observer: { next(value: T): void; error(): void }): unknown }): T[] {
  const values: T[] = [];
  source.subscribe({ next: (value) => values.push(value), error() {} });
  return values;
}

/** A promise that the test resolves. */
export function gate<T = void>() {
  let open: (value: T) => void = () => {};
  const opened = new Promise<T>((resolve) => {
    open = resolve;
  });
  return { opened, open };
}

export const never = () => new Promise<never>(() => {});
