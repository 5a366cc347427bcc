import type { ProtocolContext } from "./context.ts";

// A plugin may get the context from one installed copy of urlop, and hand it to the httpRequest of another.
const CLOSED = Symbol.for("urlop.instanceClosed");

/** The field that ties a context to its instance's life. It survives `{ ...context }`. */
export function lifetimeField(closed: AbortSignal): object {
  return { [CLOSED]: closed };
}

/** A signal that aborts once the instance with this context has closed. A context that no pool made has none. */
export function closedSignalOf(context: ProtocolContext): AbortSignal | undefined {
  return (context as { [CLOSED]?: AbortSignal })[CLOSED];
}
