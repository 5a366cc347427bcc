import { type NestedContext, type NetworkProtocol, UrlError } from "urlop";
import { testRegistry } from "./library.ts";

async function* inverted(chunks: AsyncIterable<Uint8Array>) {
  for await (const chunk of chunks) yield chunk.map((byte) => byte ^ 1);
}

/** The text as `flip:` stores it, or the reverse. */
export const flipped = (text: string) => `${Buffer.from(text).map((byte) => byte ^ 1)}`;

/** Flips a bit of each byte, and keeps names and sizes. It writes in place, so nothing but the framework protects a source. */
export function flip({ inner, open }: NestedContext, concurrency = 1): NetworkProtocol {
  const store = open(inner);
  return {
    traits: { concurrency },
    operationGet: ({ path, signal }) => inverted(store.read(path, { signal })),
    operationPut: async ({ path, data, signal }) => store.put(path, inverted(data), { signal, inPlace: true }),
    async *operationListChildren({ path }) {
      yield* await store.listChildren(path);
    },
    operationStat: async ({ path, followLinks }) => store.stat(path, { followLinks }),
    operationMkDir: async ({ path }) => store.mkdir(path),
    operationRemove: async ({ path }) => store.remove(path),
  };
}

/** An archive: INNER is a JSON file that maps names to text. */
export function pack({ inner, open }: NestedContext): NetworkProtocol {
  const file = open(inner);
  const members = async (): Promise<Record<string, string>> => JSON.parse(`${Buffer.from(await file.get())}`);
  return {
    async *operationListChildren() {
      for (const [name, text] of Object.entries(await members())) yield { name, type: "file", size: text.length };
    },
    async *operationGet({ path }) {
      const text = (await members())[path.slice(1)];
      if (text === undefined) throw new UrlError("NotFound", "no such member");
      yield Buffer.from(text);
    },
    async operationPut({ path, data }) {
      const all = { ...(await members()), [path.slice(1)]: "" };
      for await (const chunk of data) all[path.slice(1)] += Buffer.from(chunk);
      await file.put("", JSON.stringify(all));
    },
  };
}

/** A registry with `flip:` and `pack:`. */
export const wrappingRegistry = (...options: Parameters<typeof testRegistry>) =>
  testRegistry(...options)
    .register("flip", (context) => flip(context), { nested: true })
    .register("pack", pack, { nested: true });
