import { expect, it } from "vitest";
import { isExempt } from "./exempt.ts";

it.each([
  ["*", "a.test", true],
  ["example.org", "ftp.example.org", true],
  [".example.org", "example.org", true],
  ["example.org", "badexample.org", false],
  ["a, 127.0.0.0/8", "127.0.0.9", true],
  ["127.0.0.1", "127.0.0.10", false],
  ["::1", "[::1]", true],
  ["h:21", "h", true],
  ["h:22", "h", false],
  ["", "h", false],
])("noProxy %j exempts %s: %s", (list, host, expected) => expect(isExempt(list, host, 21)).toBe(expected));
