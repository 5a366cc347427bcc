import { Parser } from "htmlparser2";
import { UrlError } from "urlop/plugin";
import { feed, MAX_DEPTH } from "../markup.ts";

/** An XML element. `name` is the local name, prefixed with `?` unless the element is in the `DAV:` namespace. */
export interface Element {
  name: string;
  text: string;
  children: Element[];
}

const malformed = (why: string): UrlError => new UrlError("Parse", `the server's XML ${why}`);

/**
 * Parses a document, and returns the name of its root. Each child of the root is passed to `onChild` as it closes, so
 * that the whole tree is never in memory. Only XML's five predefined entities are known, and a document that declares
 * others is refused.
 */
export async function parseXml(xml: string, onChild: (element: Element) => void): Promise<string> {
  const open: (Element & { prefixes: Record<string, string | undefined> })[] = [];
  let root: string | undefined;
  const parser: Parser = new Parser(
    {
      onprocessinginstruction(name, data) {
        if (/^!entity/i.test(name) || (/^!doctype/i.test(name) && data.includes("[")))
          throw malformed("declares entities, which are not allowed");
      },
      onopentag(tag, attributes) {
        if (open.length >= MAX_DEPTH)
          throw new UrlError("LimitExceeded", `the server's XML is more than ${MAX_DEPTH} elements deep`);
        const prefixes = Object.create(open.at(-1)?.prefixes ?? null);
        for (const [key, uri] of Object.entries(attributes)) if (/^xmlns(:|$)/.test(key)) prefixes[key.slice(6)] = uri;
        const colon = tag.indexOf(":");
        const isDav = prefixes[tag.slice(0, Math.max(0, colon))] === "DAV:";
        open.push({ name: (isDav ? "" : "?") + tag.slice(colon + 1), text: "", children: [], prefixes });
      },
      ontext(text) {
        const element = open.at(-1);
        if (element && open.length > 1) element.text += text;
      },
      onclosetag(_tag, isImplied) {
        if (isImplied && xml[parser.endIndex - 1] !== "/") throw malformed("is cut short or malformed");
        const element = open.pop() as Element;
        if (open.length === 0) root ??= element.name;
        else if (open.length === 1) onChild(element);
        else open.at(-1)?.children.push(element);
      },
    },
    { xmlMode: true },
  );
  await feed(parser, xml);
  if (root === undefined || open.length > 0) throw malformed("is cut short or malformed");
  return root;
}
