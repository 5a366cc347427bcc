import { UrlError, type UrlInfo } from "@urlop/core";
import { Parser } from "htmlparser2";
import { type Address, namesIn, sendable, startsWith } from "../address.ts";
import { DEEPEST, feed } from "../markup.ts";

/** The headings of Apache, nginx, lighttpd, Python, Tomcat, Jetty, Express and IIS. */
const HEADING = /^\s*(index of|directory listing|directory:|listing directory|files within|\S+ - \/)/i;
const SORTING = /^\?([;&]?([CONMSDFVP]|sort|order)=[^;&]*)+$/;
const PAGING = /[?&;](page|offset|marker|cursor|start|after|next)\w*=/i;
const TITLED = ["title", "h1", "h2"];

/** What a page lists. */
export interface IndexPage {
  entries: UrlInfo[];
  /** It looks made by a server from a directory, and not written by someone. */
  isIndex: boolean;
  /** Its outermost element was closed. */
  isClosed: boolean;
  /** What it does that suggests files which are not among the entries. */
  doubt?: string;
}

/** The entry that a link names, if it leads to a direct child of the page. Text is why a link that is not taken may matter. */
function childAt(href: string, base: string, page: Address): UrlInfo | string | undefined {
  const text = sendable(href.trim()).replaceAll("\\", "%5C");
  if (!URL.canParse(text, base)) return undefined;
  const { origin, pathname, search } = new URL(text, base);
  const [names, above] = [namesIn(pathname), namesIn(page.path)];
  if (!startsWith(names, above)) return undefined;
  if (names.length === above.length && search !== page.query && PAGING.test(search)) return "goes on in another";
  if (names.length !== above.length + 1) return undefined;
  // At the top of a site, any link to another site's first level looks like this.
  if (origin !== page.origin) return above.length > 0 ? "links to its files under another host" : undefined;
  // Apache hands the sort order on to a directory's link. Any other query would make it another resource.
  if (search !== "" && search !== page.query && !SORTING.test(search)) return "links to files with a query";
  return { name: names.at(-1) as string, type: pathname.endsWith("/") ? "directory" : "file" };
}

/** rclone and Caddy head a listing with its path alone. */
function isPathOf(heading: string, page: Address): boolean {
  const [shown, names] = [heading.split("/").filter(Boolean), namesIn(page.path)];
  return heading.startsWith("/") && startsWith(names.toReversed(), shown.toReversed());
}

/** Whether a link's text is the name that it leads to, as an index has it: perhaps cut short, or with a mark after it. */
function isNamedBy(text: string, name: string): boolean {
  const shown = text.trim().replace(/(\.\.>|\.\.\.|…|[/@])$/, "");
  return shown !== "" && (shown === name.trim() || (shown !== text.trim() && name.startsWith(shown)));
}

/** Finds the files and directories that a page at `page` links to. Its sizes and times are rounded, so they are left. */
export async function parseIndexPage(html: string, page: Address): Promise<IndexPage> {
  const entries = new Map<string, UrlInfo>();
  const named = new Set<string>();
  const open: string[] = [];
  let base = page.origin + page.path;
  let link: UrlInfo | undefined;
  let doubt: string | undefined;
  let [linkText, heading, hasHeading, isClosed, hasProse] = ["", "", false, false, false];
  const parser = new Parser({
    onopentag(tag, { href }) {
      // HTML lets elements stay open, so the limit is far above that for XML.
      if (open.push(tag) > DEEPEST * 100) throw new UrlError("LimitExceeded", "the page is nested too deeply");
      if (TITLED.includes(tag)) heading = "";
      if (tag === "base" && href && URL.canParse(href, base)) base = new URL(href, base).href;
      if (tag !== "a" || href === undefined) return;
      const child = childAt(href, base, page);
      if (typeof child === "string") doubt ??= child;
      [link, linkText] = [typeof child === "string" ? undefined : child, ""];
      if (link && entries.get(link.name)?.type !== "directory") entries.set(link.name, link);
    },
    ontext(text) {
      if (link && linkText.length < 1000) linkText += text;
      if (heading.length < 200) heading += text;
      hasProse ||= open.at(-1) !== "a" && !link && /\p{L}{4}/u.test(text);
    },
    onclosetag(tag, isImplied) {
      open.pop();
      if (TITLED.includes(tag)) hasHeading ||= HEADING.test(heading) || isPathOf(heading.trim(), page);
      if (tag === "a" && link && isNamedBy(linkText, link.name)) named.add(link.name);
      if (tag === "a") link = undefined;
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
