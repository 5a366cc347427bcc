import type { ProtocolContext } from "@urlop/core";
import type { Address } from "./address.ts";
import type { Challenge } from "./login/challenge.ts";

/** What one connection has learnt of a site, for the others to go by. */
export interface Habits {
  /** The challenge that a connection answers until it has had one of its own. */
  challenge?: Challenge;
  refusesExpect?: boolean;
  /** What it wants before the path in a `Destination`, where that is not its origin. */
  destinationOrigin?: string;
  /** The paths that it compresses on the way, so that their sizes say nothing of what is sent. */
  readonly recoded: Set<string>;
  /** Where it sent uploads that had already begun, by their paths, until their next try. */
  readonly moved: Map<string, Address>;
}

const known = new WeakMap<object, Habits>();

/** The instances in one pool are given one settings object, and so share this. */
export function habitsOf({ settings }: ProtocolContext): Habits {
  const habits = known.get(settings) ?? { recoded: new Set<string>(), moved: new Map() };
  known.set(settings, habits);
  return habits;
}
