/** After this many different warnings there are no more, so that keys made from data cannot fill the memory or the log. */
const MAX_WARNINGS = 1000;
export const MAX_KEY_LENGTH = 80;

/** The public function or class that was called. The stack frame that called it is the call site. */
export type Callee = { name: string } & (((...rest: never[]) => unknown) | (new (...rest: never[]) => unknown));

const warned = new Set<string>();

function callSiteOf(callee: Callee): string {
  const { stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  // Reflect.set does not throw where the intrinsics are frozen.
  Reflect.set(Error, "stackTraceLimit", 1);
  Error.captureStackTrace(holder, callee);
  Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  return `${holder.stack}`.split("\n")[1]?.trim() ?? "";
}

/** Gives a process warning, once for each problem at each call site. */
export function warnOnce(callee: Callee, problem: string, advice: () => string): void {
  if (warned.size >= MAX_WARNINGS) return;
  const site = callSiteOf(callee);
  const id = `${problem} ${site}`;
  if (warned.has(id)) return;
  warned.add(id);
  process.emitWarning(`${problem}; ${advice()}`, {
    type: "UrlopOptionWarning",
    code: "URLOP_UNKNOWN_OPTION",
    detail: site || undefined,
    ctor: callee,
  });
}

/** Warns that the function `name` ignores `key`, once for each call site. The value is never shown: it may be a secret. */
export function warnOfOption(callee: Callee, name: string, key: string, advice: (key: string) => string): void {
  const shortened = key.slice(0, MAX_KEY_LENGTH);
  warnOnce(callee, `${name} ignores the unknown option ${JSON.stringify(shortened)}`, () => advice(shortened));
}
