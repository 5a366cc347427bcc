import { Pacer } from "@urlop/core";
import type { Parser } from "htmlparser2";

/** Parsers slow down with depth, and no listing comes near this. */
export const DEEPEST = 200;
const SLICE = 64 * 1024;

/** Feeds a parser without holding the event loop for long. It does not end it. */
export async function feed(parser: Parser, text: string): Promise<void> {
  const pacer = new Pacer();
  for (let at = 0; at < text.length; at += SLICE) {
    parser.write(text.slice(at, at + SLICE));
    if (pacer.due) await pacer.rest();
  }
}
