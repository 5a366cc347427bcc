// Measures the built library from inside a process of its own, and prints one number.
import { monitorEventLoopDelay } from "node:perf_hooks";
import { Volume } from "memfs";
import { sync, UrlOperator } from "../dist/index.js";

/** The longest that the event loop was held during a sync, in milliseconds, loading the protocol included. */
async function stall(from, to) {
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  await sync(from, to);
  return delays.max / 1e6;
}

/** The median of several batches, in microseconds a call. */
async function cost(call) {
  const batches = [];
  while (batches.length < 9) {
    const startedAt = performance.now();
    for (let count = 0; count < 5000; count++) await call();
    batches.push((performance.now() - startedAt) / 5);
  }
  return batches.sort((a, b) => a - b)[4];
}

/** What an operation costs beyond memfs's own promise for the same. */
async function overhead(operation) {
  const bytes = Buffer.alloc(100);
  const { promises: bare } = Volume.fromJSON({ "/a": bytes });
  const operator = new UrlOperator("mem:/");
  await operator.put("a", bytes);
  const [ours, theirs] = {
    stat: [() => operator.stat("a"), () => bare.stat("/a")],
    get: [() => operator.get("a"), () => bare.readFile("/a")],
    put: [() => operator.put("a", bytes), () => bare.writeFile("/a", bytes)],
  }[operation];
  return (await cost(ours)) - (await cost(theirs));
}

const [what, ...words] = process.argv.slice(2);
console.log(await (what === "stall" ? stall(...words) : overhead(what)));
