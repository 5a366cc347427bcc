import type { gate, UrlError, UrlErrorCode } from "@urlop/core";
import type { Difference } from "../events.ts";
import type { Deferred, Extra, Findings, Pair, SourcePair } from "../pair.ts";

/** The entry that a report is about. */
export type Subject = Pick<Pair, "end" | "path" | "from" | "to">;

/** An action that is only recorded, and takes no I/O. */
export type Report =
  | { kind: "unchanged" }
  | { kind: "skip"; pair: Subject; reason: string }
  | { kind: "differs"; path: string; reason: Difference["reason"] }
  /** With a `pair`, the message follows the URL of its source. */
  | { kind: "warn"; pair?: Subject; message: string }
  | { kind: "refuse"; pair: Subject; side: "source" | "target"; code: UrlErrorCode; message: string }
  | { kind: "fail"; error: UrlError }
  | { kind: "note"; findings: Findings }
  | { [List in keyof Deferred]: { kind: "defer"; list: List; item: Deferred[List][number] } }[keyof Deferred];

/** An action that fetches a missing fact. Its pair is then decided again. */
export type Question = {
  [Kind in "askTarget" | "askTimes" | "askKeepsTimes" | "compareBytes"]: { kind: Kind; pair: SourcePair };
}["askTarget" | "askTimes" | "askKeepsTimes" | "compareBytes"];

/** How a file or a link is written. */
export interface WriteAction {
  pair: SourcePair;
  /** The attributes to keep. A file's time is not among them, since that is taken when the file is read. */
  attributes: gate.KeptAttributes;
  /** Do not replace a file that has appeared in the target since it was listed. */
  exclusive: boolean;
  removesSource: boolean;
  /** Fail if the server takes the file away as it arrives, as a drop box does. */
  mustStay: boolean;
}

/** An action that changes something. */
export type Change =
  | ({ kind: "copy" } & WriteAction)
  | ({ kind: "link" } & WriteAction)
  /** Moves an entry by renaming it. If the server refuses, the pair is decided again. */
  | { kind: "rename"; pair: SourcePair; exclusive: boolean }
  /**
   * With `isImplied` no request is needed, since writing the first file creates the directory. With `mayBeHidden`, a
   * server that will neither make it nor show it is taken to have it: the writes into it will tell.
   */
  | { kind: "makeDirectory"; pair: SourcePair; isImplied: boolean; mayBeHidden: boolean }
  /** Makes a directory in the target, with its missing parents. */
  | { kind: "makePath"; to: string; mayBeHidden: boolean }
  | { kind: "setAttributes"; to: string; attributes: gate.KeptAttributes }
  | ({ kind: "delete"; isWholeTree?: boolean } & Extra)
  | { kind: "removeEmptied"; pair: SourcePair };

/** One thing to do, as plain data. `list` goes back to the walk, and the rest to the executor. */
export type Action = Report | Question | Change | { kind: "list"; pair: SourcePair };

/** The action that fails one entry. */
export function refuse(pair: Subject, side: "source" | "target", code: UrlErrorCode, message: string): Report {
  return { kind: "refuse", pair, side, code, message };
}
