// A layer of your own: it keeps every protocol from changing anything, and counts the bytes that are read.
import { defaultRegistry, type Layer, UrlError, UrlOperator } from "urlop";

let bytesRead = 0;

const readOnly: Layer = ({ traits, operationListChildren, operationStat, operationGet }) => ({
  traits,
  operationListChildren,
  operationStat,
  // What a layer leaves out is not supported.
  operationGet:
    operationGet &&
    async function* (request): AsyncGenerator<Uint8Array> {
      for await (const chunk of operationGet(request)) {
        bytesRead += chunk.length;
        yield chunk;
      }
    },
});

await new UrlOperator("mem:/").put("a.txt", "hello");
const guarded = new UrlOperator("mem:/", { registry: defaultRegistry.createChild().use(readOnly) });
await guarded.get("a.txt");
const refusal: unknown = await guarded.remove("a.txt").catch((error) => error);
console.log(`${bytesRead} bytes read; remove: ${refusal instanceof UrlError ? refusal.code : "allowed"}`);
