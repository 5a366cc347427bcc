import { setImmediate as nextTurn } from "node:timers/promises";
import type { Parser } from "htmlparser2";

/** The deepest nesting of elements. The parser slows down with depth, and no real listing comes near this. */
export const MAX_DEPTH = 200;
const SLICE = 64 * 1024;

/** Writes text to a parser in slices, yielding to the event loop between them. The caller ends the parser. */
export async function feed(parser: Parser, text: string): Promise<void> {
  for (let at = 0; at < text.length; at += SLICE) {
    parser.write(text.slice(at, at + SLICE));
    if (at + SLICE < text.length) await nextTurn();
  }
}
