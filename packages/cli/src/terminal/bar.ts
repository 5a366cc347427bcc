import { fitted, printable, widthOf } from "./text.ts";
import { formatBytes, formatSeconds } from "./units.ts";

/** The rate is that of the last few seconds, so that it follows a change of speed. */
const WINDOW_MS = 5000;
const NARROWEST_BAR = 10;
const WIDEST_BAR = 40;
const MAX_SHOWN_SECONDS = 100 * 3600;

/** What a bar shows. */
export interface BarState {
  label: string;
  bytesDone: number;
  bytesTotal?: number;
  filesDone: number;
  filesTotal?: number;
  /** Bytes a second, once it is known. */
  rate?: number;
}

/** Computes the recent rate from samples of a byte count. */
export class RateMeter {
  readonly #samples: { at: number; bytes: number }[] = [];

  measure(bytes: number, at: number): number | undefined {
    this.#samples.push({ at, bytes });
    while ((this.#samples[1]?.at ?? at) < at - WINDOW_MS) this.#samples.shift();
    const [first = { at, bytes }] = this.#samples;
    return at - first.at < 300 ? undefined : ((bytes - first.bytes) * 1000) / (at - first.at);
  }
}

/** Renders the bar in at most `width` columns. On a narrow terminal the least useful parts are dropped first. */
export function renderBar(
  { label, bytesDone, bytesTotal, filesDone, filesTotal, rate }: BarState,
  width: number,
): string {
  const share = bytesTotal
    ? bytesDone / bytesTotal
    : bytesTotal === 0 && filesTotal
      ? filesDone / filesTotal
      : undefined;
  const seconds = bytesTotal && rate ? (bytesTotal - bytesDone) / rate : Number.POSITIVE_INFINITY;
  const parts = {
    percent: share === undefined ? "" : `${Math.floor(share * 100)}%`.padStart(4),
    bytes: formatBytes(bytesDone).padStart(8) + (bytesTotal === undefined ? "" : ` / ${formatBytes(bytesTotal)}`),
    files: filesTotal === 1 ? "" : `${filesDone}${filesTotal === undefined ? "" : `/${filesTotal}`} files`,
    rate: `${rate === undefined ? "--" : formatBytes(rate)}/s`.padStart(10),
    left: share === undefined ? "" : `${seconds < MAX_SHOWN_SECONDS ? formatSeconds(seconds) : "-:--"} left`,
  };
  const figures = (): string => Object.values(parts).filter(Boolean).join("  ");
  const roomForBar = share === undefined ? 0 : NARROWEST_BAR + 3;
  for (const part of ["files", "bytes"] as const) {
    if (figures().length + roomForBar > width && (part === "files" || share !== undefined)) parts[part] = "";
  }
  if (figures().length > width) parts.rate = "";

  const text = figures().slice(0, width);
  let room = width - text.length;
  const name = printable(label);
  const nameWidth = Math.min(
    widthOf(name),
    Math.max(room - roomForBar - WIDEST_BAR, Math.floor((room - roomForBar) / 2)) - 1,
  );
  const head = nameWidth >= Math.min(8, widthOf(name)) && name ? `${fitted(name, nameWidth)} ` : "";
  room -= widthOf(head);
  if (share === undefined || room < roomForBar) return head + text;
  const cells = Math.min(room - 3, WIDEST_BAR);
  return `${head}[${"#".repeat(Math.floor(share * cells)).padEnd(cells, "-")}] ${text}`;
}
