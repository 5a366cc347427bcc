import { expect, it } from "vitest";
import { portableOnread } from "./onread.ts";

/** A reader with buffers of three bytes, which wants no more once it has `enough`. */
function reader(enough = Number.POSITIVE_INFINITY) {
  const seen = { chunks: [] as string[], buffers: 0, pauses: 0 };
  let own = Buffer.alloc(0);
  const onread = portableOnread(
    {
      buffer() {
        seen.buffers++;
        own = Buffer.alloc(3);
        return own;
      },
      callback: (count) => seen.chunks.push(own.toString("latin1", 0, count)) < enough,
    },
    () => seen.pauses++,
  );
  return { seen, onread };
}

it("passes on a read into the offered buffer as it is", () => {
  const { seen, onread } = reader(1);
  const offered = onread.buffer();
  offered.write("ab");
  expect(onread.callback(2, offered)).toBe(false);
  expect(seen).toEqual({ chunks: ["ab"], buffers: 1, pauses: 0 });
});

it("copies a runtime's own memory into as many buffers as it takes", () => {
  const { seen, onread } = reader();
  onread.callback(7, Buffer.from("abcdefg and what was not read"));
  expect(seen).toEqual({ chunks: ["abc", "def", "g"], buffers: 3, pauses: 0 });
});

it("hands over all of such a read, and then pauses the socket, when the reader has had enough", () => {
  const { seen, onread } = reader(1);
  onread.callback(4, Buffer.from("abcd"));
  expect(seen).toEqual({ chunks: ["abc", "d"], buffers: 2, pauses: 1 });
});
