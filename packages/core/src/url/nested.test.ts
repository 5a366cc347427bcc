import fc from "fast-check";
import { UrlOperator } from "urlop";
import { expect, it } from "vitest";
import { wrappingRegistry } from "../../../../test/support/wrappers.ts";
import { parseUrl } from "./parse.ts";

const parse = (text) => parseUrl(text, (scheme) => (scheme === "flip" ? "nested" : scheme === "https" && "web"));

it.each([
  ["flip:ftp://ann:secret@HOST/a/../b/!/c//d", "flip:ftp://ann@host/b!/c/d"],
  ["FLIP:/a b!/", "flip:file:///a%20b!/"],
  ["flip:/a!/b!/c", "flip:file:///a!/b!/c"],
  ["flip:/a!//b%21/c!", "flip:file:///a!/b%21/c%21"],
  ["flip:flip:https://token@host/a?key=1!/b!/c", "flip:flip:https://host/a!/b!/c"],
  ["flip:/a!/../../b", "flip:file:///a!/b"],
  ["flip:a!/b", `flip:${parse("a").location.href}!/b`],
  ["unknown:https://token@host/a!/b", "unknown:https://host/a!/b"],
])("shows %s as %s", (text, href) => expect(parse(text).location.href).toBe(href));

it("reads its own URLs and messages back as the same place, whatever the names hold", () => {
  const path = fc.array(fc.constantFrom("!", "/", "!/", "a", "%", "%21", " ", ":", "é")).map((parts) => parts.join(""));
  fc.assert(
    fc.property(path, path, (middle, last) => {
      const inner = parse("flip:/x!/").location.resolve(middle);
      const location = parse(`flip:${inner.href}!/`).location.resolve(last);
      expect(location.origin.inner?.path).toBe(inner.path);
      for (const text of [location.href, `${location.href}/`, `${location}`])
        expect(parse(text).location.identity).toBe(location.identity);
    }),
  );
});

it.each([
  ["flip:dir", /needs !\//],
  ["flip:ftp://ann:secret@host/dir!", /needs !\//],
  ["flip:flip:dir!/a", /needs !\//],
  ["flip:!/a", /needs an inner URL/],
  ["flip:ftp://ann:secret!/secret@host/dir!/a", /unescaped \//],
  ["flip:ftp://ann:secret!/secret@host/dir", /unescaped \//],
  ["flip:ftp://ann:12!/secret@host/dir", /unescaped \//],
  [`${"flip:".repeat(9)}a${"!/".repeat(9)}`, /more than 8 deep/],
])("refuses %s, and does not quote it", (text, message) => {
  expect(() => parse(text)).toThrow(message);
  expect(() => parse(text)).not.toThrow(/secret/);
});

it("takes eight levels, and refuses a million without overflowing the stack", () => {
  const nested = (depth) => `${"flip:".repeat(depth)}a${"!/".repeat(depth)}`;
  expect(parse(nested(8)).location.levels).toHaveLength(9);
  expect(() => parse(nested(1_000_000))).toThrow(/more than 8 deep/);
});

it("tells apart INNERs that differ only in a secret", () => {
  const inners = ["https://a@host/x", "https://b@host/x", "https://host/x?1", "https://host/x?2"];
  expect(new Set(inners.map((inner) => parse(`flip:${inner}!/f`).location.identity)).size).toBe(4);
});

it("stops cd at the nested root", () => {
  const at = new UrlOperator("flip:mem:/a/b!/c", { registry: wrappingRegistry() });
  expect([at.cdUp().cdUp().url, at.cd("../../../d").url]).toEqual(["flip:mem:///a/b!/", "flip:mem:///a/b!/d"]);
});
