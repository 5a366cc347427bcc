import fc from "fast-check";
import { expect, it } from "vitest";
import { ReplyParser } from "./reply.ts";
import { parsePassiveReply } from "./session/address.ts";
import { directoryIn } from "./session/attributes.ts";

const parse = (text, lenient) =>
  [...new ReplyParser(undefined, lenient).push(Buffer.from(text))].map(({ code, text }) => [code, text]);

it("gives the same replies under any chunking", () => {
  const words = fc.string({ unit: "binary", maxLength: 12 }).map((text) => text.replace(/[\r\n]/g, ""));
  const reply = fc.record({
    code: fc.integer({ min: 100, max: 599 }),
    inner: fc.array(words, { maxLength: 3 }),
    last: words,
  });
  fc.assert(
    fc.property(
      fc.array(reply),
      fc.constantFrom("\r\n", "\n"),
      fc.infiniteStream(fc.integer({ min: 1, max: 9 })),
      (replies, end, sizes) => {
        const expected = replies.map(({ code, inner, last }) => ({
          code,
          lines: [...inner.map((line, at) => (at % 2 ? ` ${line}` : `${code}-${line}`)), `${code} ${last}`],
        }));
        const bytes = Buffer.from(expected.flatMap(({ lines }) => lines.map((line) => line + end)).join(""));
        const parser = new ReplyParser();
        const got = [];
        for (let at = 0, size = 0; at < bytes.length; at += size) {
          size = sizes.next().value;
          got.push(...parser.push(bytes.subarray(at, at + size)));
        }
        expect(got).toMatchObject(expected);
      },
    ),
    { numRuns: 500 },
  );
});

it.each([
  ["empty lines", "200-\r\n200-\r\n200 ok\r\n", [[200, "\n\nok"]]],
  ["an inner line with another code", "230-a\r\n550 b\r\n230 c\r\n", [[230, "a\n550 b\nc"]]],
  ["a prefix on each line", "211-Features\n211-MDTM\n211 End\n", [[211, "Features\nMDTM\nEnd"]]],
  [
    "a bare code",
    "250-a\r\n250\r\n\r\n200\r\n",
    [
      [250, "a\n"],
      [200, ""],
    ],
  ],
  ["a longer number inside", "211-a\r\n2110 b\r\n211 c\r\n", [[211, "a\n2110 b\nc"]]],
])("reads a reply with %s", (_, text, replies) => expect(parse(text)).toEqual(replies));

it("ends a reply at another code only when lenient", () => {
  expect(parse("553-odd\r\n150 go\r\n")).toEqual([]);
  expect(parse("553-odd\r\n150 go\r\n", true)).toEqual([[150, "odd\ngo"]]);
});

it("refuses what is not FTP, and a line or a reply past its limit", () => {
  expect(() => parse("SSH-2.0-OpenSSH\r\n")).toThrow(/does not speak FTP/);
  expect(() => parse(`220 ${"x".repeat(70_000)}`)).toThrow(/line of more than 65536/);
  expect(() => parse("220-more\r\n".repeat(120_000))).toThrow(/reply of more than 1048576/);
});

it.each([
  [227, "Entering Passive Mode (10,0,0,1,4,1).", { host: "10.0.0.1", port: 1025 }],
  [227, "=10,0,0,1,4,1", { host: "10.0.0.1", port: 1025 }],
  [229, "Extended (|||1025|).", { port: 1025 }],
  [229, "Extended (!!!1025!)", { port: 1025 }],
  [229, "(10, 0, 0, 1, 4, 1)", { host: "10.0.0.1", port: 1025 }],
  [227, "(10,0,0,1,400,1)", undefined],
  [229, "(|||70000|)", undefined],
])("reads the passive reply %i %s", (code, text, address) =>
  expect(parsePassiveReply({ code, text })).toEqual(address),
);

it.each([
  ['"/a b" is "here"', "/a b"],
  ['"/say ""hi"" now".', '/say "hi" now'],
  ['"/un"doubled" is here', '/un"doubled'],
  ["/bare is here", "/bare"],
])("reads the directory in %s", (text, directory) => expect(directoryIn({ text })).toBe(directory));
