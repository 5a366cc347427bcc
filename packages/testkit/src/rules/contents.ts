import { posix } from "node:path";
import { buffer } from "node:stream/consumers";
import { demand, demandBytes, demandCode, noise, type Rule } from "../bench.ts";

const AWKWARD_NAMES = [
  "two  spaces",
  " leading",
  "trailing ",
  ".dot",
  "-rf",
  "~",
  "a#b?c",
  "100%",
  "%41",
  "a+b&c=d",
  "[a]*{b}",
  "it's",
  'quo"te',
  "semi;colon",
  "arrow -> x",
  "back\\slash",
  "ünï çödé 日本語 🙂",
  "n".repeat(200),
];

/** The rules for a file's bytes and its name. */
export const contentRules: Rule[] = [
  {
    says: "a get gives back what was put: nothing, one byte, or every kind of byte",
    needs: ["put", "get"],
    async check(bench) {
      for (const bytes of [
        Buffer.alloc(0),
        Buffer.of(0),
        Buffer.concat([Buffer.from("\r\n.\r\n\n\r"), noise(70_001)]),
      ]) {
        await bench.at.put(bench.path(`${bytes.length}`), bytes);
        demandBytes(await bench.at.get(bench.path(`${bytes.length}`)), bytes, `a file of ${bytes.length} bytes`);
      }
    },
  },
  {
    says: "a put replaces all of a longer file",
    needs: ["put", "get"],
    async check(bench) {
      const { path } = await bench.sample(1000);
      await bench.at.put(path, "short");
      demandBytes(await bench.at.get(path), Buffer.from("short"), "the replaced file");
    },
  },
  {
    says: "a put at an offset keeps what comes before it, where resumableWrites is declared",
    needs: ["put", "get"],
    async check(bench) {
      const { path, bytes } = await bench.sample(50_000);
      const whole = Buffer.concat([bytes, noise(70_000, "rest")]);
      demandBytes(await bench.at.get(path), bytes, "the start of the file");
      if (await bench.putAt(path, whole, bytes.length))
        demandBytes(await bench.at.get(path), whole, "the resumed file");
    },
  },
  {
    says: "a large stream of unknown size arrives whole",
    needs: ["put", "get"],
    async check(bench) {
      const bytes = noise(bench.largeSize);
      async function* uneven(): AsyncGenerator<Uint8Array> {
        for (let at = 0, size = 1; at < bytes.length; at += size, size = ((size * 31 + 7) % 300_000) + 1)
          yield bytes.subarray(at, at + size);
      }
      await bench.at.put(bench.path("large"), uneven());
      demandBytes(await buffer(bench.at.read(bench.path("large"))), bytes, "the large file");
    },
  },
  {
    says: "a yielded chunk is not written to again",
    needs: ["get"],
    async check(bench) {
      const { path, bytes } = await bench.sample(1_000_000);
      const chunks: Uint8Array[] = [];
      const copies: Buffer[] = [];
      const keeper = bench.operator({
        registry: bench.at
          .handOver()
          .options.registry?.createChild()
          .use((inner) => ({
            ...inner,
            async *operationGet(request) {
              for await (const chunk of inner.operationGet?.(request) ?? []) {
                chunks.push(chunk);
                copies.push(Buffer.from(chunk));
                yield chunk;
              }
            },
          })),
      });
      demandBytes(await keeper.get(path), bytes, "the file");
      demandBytes(Buffer.concat(chunks), Buffer.concat(copies), "the chunks, looked at after the last,");
    },
  },
  {
    says: "a range gives exactly its bytes, and is cut short at the end",
    needs: ["get"],
    async check(bench) {
      const { path, bytes } = await bench.sample(300_000);
      const { length: size } = bytes;
      const half = Math.floor(size / 2);
      for (const [offset = 0, length] of [
        [0, 1],
        [1, half],
        [half],
        [Math.max(0, size - 1), 10],
        [size],
        [size + 5, 1],
        [half, 0],
      ]) {
        const wanted = bytes.subarray(offset, length === undefined ? undefined : offset + length);
        demandBytes(
          await buffer(bench.at.read(path, { offset, length })),
          wanted,
          `the range of ${length ?? "all"} from ${offset}`,
        );
      }
    },
  },
  {
    says: "a get of what is not there fails with NotFound, and the next works",
    needs: ["get"],
    async check(bench) {
      const { path, bytes } = await bench.sample(10);
      const beside = path === "" ? bench.at.cdUp() : bench.at;
      await demandCode(beside.get(posix.join(posix.dirname(path), "987654321")), "a get of a missing file", "NotFound");
      await (beside === bench.at || beside.close());
      demandBytes(await bench.at.get(path), bytes, "the file");
    },
  },
  {
    says: "an awkward name is kept as it is",
    needs: ["put", "get"],
    async check(bench) {
      const names = AWKWARD_NAMES.filter((name) => bench.options.canHold?.(name) ?? true);
      for (const name of names) await bench.at.put(bench.path(name), name);
      for (const name of names)
        demandBytes(await bench.at.get(bench.path(name)), Buffer.from(name), `the file ${JSON.stringify(name)}`);
      if (!bench.supports("listChildren")) return;
      const listed = (await bench.entries()).map(({ name }) => name);
      const lost = names.filter((name) => !listed.includes(name));
      demand(
        lost.length === 0,
        `the listing lacks ${JSON.stringify(lost)}; if the store cannot hold them, say so with canHold`,
      );
    },
  },
];
