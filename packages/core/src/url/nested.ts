// The text of a nested URL, `scheme:INNER!/path`.
import { lstatSync } from "node:fs";
import { UrlError } from "../error.ts";
import { pathForDisk } from "../names.ts";

/** The most nested schemes that one URL may have. What a plugin adds through `open` counts too. */
export const MAX_NESTING = 8;

/** One `scheme:…!/path` around an inner URL. */
export interface Wrapper {
  scheme: string;
  /** As it was typed, with its leading slash. */
  rawPath: string;
}

/** A URL taken apart at each `!/`. A plain URL has no wrappers. */
export interface Unwrapped {
  /** The outermost comes first. */
  wrappers: Wrapper[];
  innermost: string;
  /** `innermost` starts like a nested URL, but is the path of a local file. */
  isLocalName?: boolean;
}

/** Takes the wrappers off a URL. `isNested` gets each scheme with the text after its colon. */
export function unwrap(text: string, isNested: (scheme: string, rest: string) => boolean): Unwrapped {
  const wrappers: Wrapper[] = [];
  for (let innermost = text; ; ) {
    const scheme = /^([a-z][a-z0-9+.-]+):/i.exec(innermost)?.[1]?.toLowerCase();
    const rest = innermost.slice((scheme?.length ?? 0) + 1);
    if (scheme === undefined || !isNested(scheme, rest)) return { wrappers, innermost };
    if (namesLocalFile(innermost, rest)) return { wrappers, innermost, isLocalName: true };
    if (wrappers.length === MAX_NESTING) throw invalid(`it is nested more than ${MAX_NESTING} deep`);
    const cut = rest.lastIndexOf("!/");
    if (cut < 0)
      throw invalid(`${scheme}: needs !/ after the inner URL, as in ${scheme}:INNER!/ or ${scheme}:INNER!/path`);
    if (cut === 0) throw invalid(`${scheme}: needs an inner URL or path before !/, as in ${scheme}:INNER!/path`);
    wrappers.push({ scheme, rawPath: rest.slice(cut + 1) });
    innermost = rest.slice(0, cut);
  }
}

/** Registering a scheme must not change the meaning of a path that worked, as `gz:old` or `gz:old/new.txt` did. */
function namesLocalFile(text: string, rest: string): boolean {
  if (rest === "" || rest.startsWith("/") || rest.includes("://")) return false;
  return exists(text) || (rest.includes("/") && exists(text.slice(0, text.lastIndexOf("/"))));
}

function exists(path: string): boolean {
  try {
    return lstatSync(pathForDisk(path), { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

const warnedOf = new Set<string>();

/** Says, once for each scheme, that a local file was chosen over a nested URL. */
export function warnOfLocalName(path: string): void {
  const scheme = path.slice(0, path.indexOf(":") + 1);
  if (warnedOf.has(scheme)) return;
  warnedOf.add(scheme);
  process.emitWarning(`${path} is taken as a local path, and not as a ${scheme} URL; write ./ before it to say so`, {
    type: "UrlopWarning",
  });
}

/** The error for a malformed URL. */
export function invalid(reason: string): UrlError {
  return new UrlError("InvalidUrl", `invalid URL: ${reason}`);
}
