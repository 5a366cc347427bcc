import { UrlError } from "urlop/plugin";
import type { Session } from "./session.ts";

const [CR, LF] = [0x0d, 0x0a];

/** Tells from a transfer's bytes whether a server in ASCII mode could have changed them. It is for where no size can. */
export class LineEnds {
  #hasCrlf = false;
  #hasBareLf = false;
  #last: number | undefined;

  see(chunk: Uint8Array): void {
    for (let at = chunk.indexOf(LF); at !== -1; at = chunk.indexOf(LF, at + 1)) {
      if ((at > 0 ? chunk[at - 1] : this.#last) === CR) this.#hasCrlf = true;
      else this.#hasBareLf = true;
    }
    this.#last = chunk.at(-1) ?? this.#last;
  }

  /** In ASCII mode a server sends every line end as CRLF. */
  checkReceived(): void {
    if (!this.#hasBareLf) this.checkSent();
  }

  /** In ASCII mode a server stores CRLF as LF. */
  checkSent(): void {
    if (!this.#hasCrlf) return;
    throw new UrlError(
      "Integrity",
      "the server refuses binary mode, and may have changed the line ends; the setting checkSize=false accepts that",
    );
  }
}

/** A watcher for a binary transfer, if the server has refused binary mode. */
export function watchLineEnds({ mayConvert, settings, type }: Session): LineEnds | undefined {
  return mayConvert && type === "binary" && settings.checkSize ? new LineEnds() : undefined;
}
