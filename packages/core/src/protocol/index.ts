// The interface between the framework and a protocol. All of it is published.
export type * from "./context.ts";
export type * from "./methods.ts";
export type * from "./requests.ts";
export type * from "./traits.ts";
