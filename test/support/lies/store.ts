import { setImmediate as turn } from "node:timers/promises";
import { UrlError } from "urlop";

const REWRITES = {
  none: (name: string) => name,
  colons: (name: string) => name.replaceAll(":", "_"),
  spaces: (name: string) => name.replaceAll(" ", "_"),
  lower: (name: string) => name.toLowerCase(),
  narrow: (name: string) => name.replace(/[^ -~]/g, "_"),
  signless: (name: string) => name.replace(/[ :]/g, ""),
  decomposed: (name: string) => name.normalize("NFD"),
};
const HIDDEN = { none: /^$/, dots: /^\./, temporary: /\.(tmp|partial)$/ };

/** How a server departs from the truth. */
export interface Lies {
  hides: keyof typeof HIDDEN;
  /** A listing ends after this many entries, with no word of that. */
  cap: number;
  foldsCase: boolean;
  rewrites: keyof typeof REWRITES;
  /** A rename deletes what is at the new name before it looks for the old one. */
  deletesFirst: boolean;
  /** What befalls each change in turn. */
  mishaps: (undefined | "loseRequest" | "loseAnswer" | "repeat" | "drop")[];
  /** How many turns of the event loop each step takes, so that two runs interleave in many ways. */
  delays: number[];
}

export interface Entry {
  name: string;
  children?: Map<string, Entry>;
  bytes?: Buffer;
  modified: Date;
}

const refuse = (code, message = code): never => {
  throw new UrlError(code, message);
};

/** A tree in memory that lies as it is told to. A protocol or a server stands in front of it. */
export class LyingStore {
  readonly root: Entry = { name: "", children: new Map(), modified: new Date(0) };
  /** The mishaps that have struck. */
  readonly met = new Set<string>();
  readonly lies: Lies;
  /** A file may also be dropped as it gets its final name. */
  dropsOnRename = false;
  #steps = 0;
  #changes = 0;

  constructor(lies: Lies) {
    this.lies = lies;
  }

  /** The form in which this store takes two paths for the same. */
  keyOf(path: string): string {
    const stored = REWRITES[this.lies.rewrites](path);
    return this.lies.foldsCase ? stored.toLowerCase() : stored;
  }

  find(path: string): Entry | undefined {
    const names = path.split("/").filter(Boolean);
    return names.reduce((entry, name) => entry?.children?.get(this.keyOf(name)), this.root);
  }

  get(path: string): Entry {
    return this.find(path) ?? refuse("NotFound");
  }

  list(directory: Entry): Entry[] {
    const shown = [...(directory.children ?? refuse("Failed", "not a directory")).values()];
    return shown.filter(({ name }) => !HIDDEN[this.lies.hides].test(name)).slice(0, this.lies.cap);
  }

  /** Every file below a path, with whether a walk of the listings comes to it, and whether one with no cap would. */
  filesBelow(top: string): { path: string; text: string; isListed: boolean; isHidden: boolean }[] {
    const below = (directory: Entry, prefix: string, isListed: boolean, isHidden: boolean) =>
      [...(directory?.children?.values() ?? [])].flatMap((entry) => {
        const path = prefix + entry.name;
        const listed = isListed && this.list(directory).includes(entry);
        const hidden = isHidden || HIDDEN[this.lies.hides].test(entry.name);
        return entry.children
          ? below(entry, `${path}/`, listed, hidden)
          : [{ path, text: `${entry.bytes}`, isListed: listed, isHidden: hidden }];
      });
    return below(this.find(top), "", true, false);
  }

  add(path: string, entry: Omit<Entry, "name">): Entry {
    const [siblings, name] = this.#place(path);
    const named = Object.assign(entry, { name: REWRITES[this.lies.rewrites](name) });
    siblings.set(this.keyOf(name), named);
    return named;
  }

  async pause(): Promise<void> {
    for (let left = this.lies.delays[this.#steps++ % this.lies.delays.length]; left > 0; left--) await turn();
  }

  makeDirectory(path: string): Promise<void> {
    return this.#change(() => {
      if (this.find(path)) refuse("AlreadyExists");
      this.add(path, { children: new Map(), modified: new Date() });
    });
  }

  /** Empties the file as it is opened and writes by position, so that two writers of one name spoil each other. */
  async put(path: string, data: AsyncIterable<Uint8Array>, offset = 0): Promise<void> {
    await this.pause();
    const file = this.find(path) ?? this.add(path, { bytes: Buffer.alloc(0), modified: new Date() });
    if (file.children) refuse("AlreadyExists", "is a directory");
    if (offset === 0) file.bytes = Buffer.alloc(0);
    let position = offset;
    for await (const chunk of data) {
      for (let at = 0; at < chunk.length; at += 8) {
        const part = Buffer.from(chunk.subarray(at, at + 8));
        file.bytes = Buffer.concat([file.bytes], Math.max(file.bytes.length, position + part.length));
        position += part.copy(file.bytes, position);
        await this.pause();
      }
    }
    file.modified = new Date();
    await this.#change(() => {}, path);
  }

  remove(path: string, takesTrees = false): Promise<void> {
    return this.#change(() => {
      if (this.get(path).children?.size && !takesTrees) refuse("NotEmpty");
      this.#unlink(path);
    });
  }

  rename(from: string, to: string, { overwrites = true, takesTrees = false } = {}): Promise<void> {
    const rename = (isRepeat: boolean) => {
      // No client could survive a server that by itself deletes the target of a rename which it has carried out.
      if (isRepeat || !this.lies.deletesFirst) this.get(from);
      const rival = this.find(to);
      if (rival && !overwrites) refuse("AlreadyExists");
      const isItself = rival === this.find(from);
      if (rival?.children?.size && !takesTrees && !isItself) refuse("NotEmpty");
      if (rival && !takesTrees && this.find(from) && !rival.children !== !this.find(from).children)
        refuse("AlreadyExists");
      if (rival && this.lies.deletesFirst && (takesTrees || !rival.children)) this.#unlink(to);
      const entry = this.get(from);
      this.#place(to);
      this.#unlink(from);
      this.add(to, entry);
    };
    const isUpload = this.dropsOnRename && from.endsWith(".partial");
    return this.#change(rename, isUpload ? to : undefined);
  }

  /** Carries out a change, as its mishap has it. `droppable` is the file that it leaves. */
  async #change(effect: (isRepeat: boolean) => void, droppable?: string): Promise<void> {
    await this.pause();
    const mishap = this.lies.mishaps[this.#changes++];
    const lost = () => new UrlError("Connection", "the connection was lost", { temporary: true });
    if (mishap && (mishap !== "drop" || droppable)) this.met.add(mishap);
    if (mishap === "loseRequest") throw lost();
    effect(false);
    if (mishap === "repeat") effect(true);
    if (mishap === "drop" && droppable) this.#unlink(droppable);
    await this.pause();
    if (mishap === "loseAnswer") throw lost();
  }

  #place(path: string): [Map<string, Entry>, string] {
    const [, parent, name] = /^(.*)\/([^/]+)\/?$/s.exec(path);
    return [this.get(parent).children ?? refuse("NotFound"), name];
  }

  #unlink(path: string): void {
    const [siblings, name] = this.#place(path);
    siblings.delete(this.keyOf(name));
  }
}
