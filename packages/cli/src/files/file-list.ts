import { CURLY_QUOTE, errorAt } from "./read.ts";

/** Reads a list of names, one a line. Blanks round a name are dropped unless it is in quotes, and `# ` starts a comment. */
export function parseFileList(text: string, path: string): string[] {
  return text.split("\n").flatMap((raw, at) => {
    const line = raw.trim();
    if (line === "" || /^#(\s|$)/.test(line)) return [];
    // A spreadsheet doubles a quote that is inside quotes.
    const quoted = /^"(.+)"$/s.exec(line)?.[1]?.replaceAll('""', '"') ?? /^'(.+)'$/s.exec(line)?.[1];
    if (quoted !== undefined) return [quoted];
    if (line.startsWith('"') || CURLY_QUOTE.test(line)) {
      throw errorAt(
        path,
        at + 1,
        `the name starts with a quote that is curly or not closed; if it is part of the name, put the whole in 'single quotes'`,
      );
    }
    return [line];
  });
}
