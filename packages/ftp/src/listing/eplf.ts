import { type LineReader, parseSize } from "./dialect.ts";

const ENTRY = /^\+((?:[^\s,]+,)*[^\s,]*)\t(.+)$/s;

/** The Easily Parsed LIST Format of publicfile: a plus, facts with commas between them, a tab and the name. */
export function eplf(): LineReader {
  return (line) => {
    const [, list = "", name] = ENTRY.exec(line) ?? [];
    if (name === undefined) return undefined;
    const facts = list.split(",");
    const fact = (prefix: string): string | undefined =>
      facts.find((each) => each.startsWith(prefix))?.slice(prefix.length);
    // EPLF gives no type, only the commands that may work: "/" for CWD and "r" for RETR.
    const type = facts.includes("/") ? "directory" : facts.includes("r") ? "file" : "other";
    const modified = new Date((parseSize(fact("m")) ?? Number.NaN) * 1000);
    const mode = fact("up") ?? "";
    return {
      name,
      type,
      size: type === "file" ? parseSize(fact("s")) : undefined,
      modified: Number.isNaN(modified.getTime()) ? undefined : modified,
      permissions: /^[0-7]{1,4}$/.test(mode) ? Number.parseInt(mode, 8) : undefined,
    };
  };
}
