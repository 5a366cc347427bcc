import type { Duplex } from "node:stream";
import { filtered } from "./filtered.ts";

const latin1 = (chunk: Uint8Array): string =>
  Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).toString("latin1");

/** For sending: an LF with no CR before it becomes CRLF. */
export async function* toNetworkAscii(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let last = "";
  for await (const chunk of chunks) {
    const text = latin1(chunk);
    const converted = text.replace(/\n/g, (_, at: number) => ((text[at - 1] ?? last) === "\r" ? "\n" : "\r\n"));
    last = text.at(-1) ?? last;
    yield Buffer.from(converted, "latin1");
  }
}

/** For receiving: CRLF becomes LF, and a lone CR stays. */
export async function* fromNetworkAscii(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  // A CR at the end of a chunk is kept back until the next byte shows what it is.
  let held = "";
  for await (const chunk of chunks) {
    const text = held + latin1(chunk);
    held = text.endsWith("\r") ? "\r" : "";
    yield Buffer.from(text.slice(0, text.length - held.length).replaceAll("\r\n", "\n"), "latin1");
  }
  if (held) yield Buffer.from(held);
}

/** Converts line ends: what is written goes out with CRLF, and what comes in is read with LF. A lone CR stays. */
export function asciiLayer(stream: Duplex): Duplex {
  return filtered(stream, { sending: toNetworkAscii, receiving: fromNetworkAscii });
}
