// Reads a file more slowly than it comes, so that the socket is paused and resumed up to its end.
import { createHash } from "node:crypto";
import { setImmediate as nextTurn } from "node:timers/promises";
import { UrlOperator } from "urlop";

const [url, settings] = process.argv.slice(2);
const hash = createHash("sha1");
for await (const chunk of new UrlOperator(url, JSON.parse(settings)).read("")) {
  for (let at = 0; at < chunk.length; at += 4096) {
    hash.update(chunk.subarray(at, at + 4096));
    await nextTurn();
  }
}
console.log(hash.digest("hex"));
