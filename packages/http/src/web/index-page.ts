import { Parser } from "htmlparser2";
import { UrlError, type UrlInfo } from "urlop/plugin";
import { type Address, escapeUnsendable, namesIn, startsWith } from "../address.ts";
import { feed, MAX_DEPTH } from "../markup.ts";

/** The headings of Apache, nginx, lighttpd, Python, Tomcat, Jetty, Express and IIS. */
const HEADING = /^\s*(index of|directory listing|directory:|listing directory|files within|\S+ - \/)/i;
const SORTING = /^\?([;&]?([CONMSDFVP]|sort|order)=[^;&]*)+$/;
const PAGING = /[?&;](page|offset|marker|cursor|start|after|next)\w*=/i;
const TITLED = ["title", "h1", "h2"];

/** What a page lists. */
export interface IndexPage {
  entries: UrlInfo[];
  /** The page looks generated from a directory, rather than written by hand. */
  isIndex: boolean;
  /** The page's outermost element was closed. */
  isClosed: boolean;
  /** Why the directory may have more files than `entries`, as a phrase that follows "the page". */
  doubt?: string;
}

/**
 * The entry that an href names, if that is a direct child of the page. A string is a `doubt`: the href was skipped, but
 * may lead to more files.
 */
function childAt(href: string, base: string, page: Address): UrlInfo | string | undefined {
  const text = escapeUnsendable(href.trim()).replaceAll("\\", "%5C");
  if (!URL.canParse(text, base)) return undefined;
  const { origin, pathname, search } = new URL(text, base);
  const [names, above] = [namesIn(pathname), namesIn(page.path)];
  if (!startsWith(names, above)) return undefined;
  if (names.length === above.length && search !== page.query && PAGING.test(search)) return "goes on in another";
  if (names.length !== above.length + 1) return undefined;
  // At the root, any href to a top-level path of another site looks like a child.
  if (origin !== page.origin) return above.length > 0 ? "links to its files under another host" : undefined;
  // Apache adds the sort order to a subdirectory's href. Any other query names a different resource.
  if (search !== "" && search !== page.query && !SORTING.test(search)) return "links to files with a query";
  return { name: names.at(-1) as string, type: pathname.endsWith("/") ? "directory" : "file" };
}

/** rclone and Caddy use the bare path as a listing's heading. */
function isPathOf(heading: string, page: Address): boolean {
  const [shown, names] = [heading.split("/").filter(Boolean), namesIn(page.path)];
  return heading.startsWith("/") && startsWith(names.toReversed(), shown.toReversed());
}

/**
 * Whether an anchor's text is its target's name, as an index shows it: possibly truncated, or followed by `/` or `@`.
 */
function isNamedBy(text: string, name: string): boolean {
  const shown = text.trim().replace(/(\.\.>|\.\.\.|…|[/@])$/, "");
  return shown !== "" && (shown === name.trim() || (shown !== text.trim() && name.startsWith(shown)));
}

/** Finds the files and directories in an HTML index. Its sizes and times are rounded, so they are ignored. */
export async function parseIndexPage(html: string, page: Address): Promise<IndexPage> {
  const entries = new Map<string, UrlInfo>();
  const named = new Set<string>();
  const open: string[] = [];
  let base = page.origin + page.path;
  let anchor: UrlInfo | undefined;
  let doubt: string | undefined;
  let [anchorText, heading, hasHeading, isClosed, hasProse] = ["", "", false, false, false];
  const parser = new Parser({
    onopentag(tag, { href }) {
      // HTML lets elements stay open, so the limit is far above that for XML.
      if (open.push(tag) > MAX_DEPTH * 100) throw new UrlError("LimitExceeded", "the page is nested too deeply");
      if (TITLED.includes(tag)) heading = "";
      if (tag === "base" && href && URL.canParse(href, base)) base = new URL(href, base).href;
      if (tag !== "a" || href === undefined) return;
      const child = childAt(href, base, page);
      if (typeof child === "string") doubt ??= child;
      [anchor, anchorText] = [typeof child === "string" ? undefined : child, ""];
      if (anchor && entries.get(anchor.name)?.type !== "directory") entries.set(anchor.name, anchor);
    },
    ontext(text) {
      if (anchor && anchorText.length < 1000) anchorText += text;
      if (heading.length < 200) heading += text;
      hasProse ||= open.at(-1) !== "a" && !anchor && /\p{L}{4}/u.test(text);
    },
    onclosetag(tag, isImplied) {
      open.pop();
      if (TITLED.includes(tag)) hasHeading ||= HEADING.test(heading) || isPathOf(heading.trim(), page);
      if (tag === "a" && anchor && isNamedBy(anchorText, anchor.name)) named.add(anchor.name);
      if (tag === "a") anchor = undefined;
      isClosed = !isImplied && open.length === 0;
    },
  });
  await feed(parser, html);
  parser.end();
  // Go's server gives no heading, and for an empty directory nothing but <pre>.
  const isBare = !hasProse && (entries.size > 0 ? named.size === entries.size : /<pre>\s*<\/pre>/.test(html));
  if (/<html\b/i.test(html) && !/<\/(html|body)\s*>/i.test(html)) doubt ??= "seems to be cut short";
  return { entries: [...entries.values()], isIndex: hasHeading || isBare, isClosed, doubt };
}
