// The gate: every request that can destroy data goes through here. It acts on proof, never on a mere lack of errors.
//
// 1. A listing can hide things, so an entry is missing only if it is NotFound when asked for by name.  extras, look-up
// 2. A directory goes only by a call that fails if it is not empty, unless its whole tree is wanted.   remove
// 3. A move removes its source only once the copy has been seen, and the source is unchanged.          moved-source
// 4. A request that is unsafe to repeat is not sent again before its outcome is checked.               send-once
// 5. Nothing is destroyed under another spelling of its name, or by another route to it.               extras, rename, write

export { type KeptAttributes, keepAttributes } from "./attributes.ts";
export { discard, renamePartial } from "./discard.ts";
export { confirmExtras, type Verdict } from "./extras.ts";
export { findListed, isSameKind, lookInSource, looksSame, lookUp } from "./look-up.ts";
export { removeMovedSource } from "./moved-source.ts";
export { allowsRemoval, isListedAsWritten, sharesDirectory, withMarker } from "./probes.ts";
export { type PutPlan, putFile } from "./put.ts";
export { MAX_READ_AHEAD, withReadAhead } from "./read-ahead.ts";
export {
  isSafeToCreate,
  notePartialsRefused,
  partialRefusalOf,
  refusesPartials,
} from "./refused-partial.ts";
export { remove } from "./remove.ts";
export { isSameEntry, rename, renameOnce } from "./rename.ts";
export { isUnrepeatable, unrepeatable } from "./send-once.ts";
export { type Sent, vanished, type Written } from "./stored.ts";
export { includesAllBelow, type Removal, removalsBelow } from "./tree.ts";
export {
  findDestination,
  isInterruption,
  isStaged,
  type WriteOptions,
  type Writer,
  type WriteTarget,
  writeFile,
  writeLink,
} from "./write.ts";
