import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { RateLimiter } from "./limiter.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Takes as much as the limiter allows, for ever. */
function flow(limiter, direction = "download", chunkSize = 65536) {
  const controller = new AbortController();
  const state = { bytes: 0, stop: () => controller.abort() };
  const chunk = Buffer.alloc(chunkSize);
  const source = (async function* () {
    for (;;) yield chunk;
  })();
  (async () => {
    for await (const part of limiter.throttle(direction, source, controller.signal)) state.bytes += part.length;
  })().catch(() => {});
  return state;
}

/** Each flow's rate, in thousands of bytes a second, over four seconds of the fake clock. */
async function rates(...flows) {
  const before = flows.map(({ bytes }) => bytes);
  await vi.advanceTimersByTimeAsync(4000);
  return flows.map(({ bytes }, at) => (bytes - before[at]) / 4000);
}

const near = (...expected) =>
  expected.map((rate) => expect.toSatisfy((actual) => Math.abs(actual - rate) <= rate * 0.03));

it("holds each direction to its own rate", async () => {
  const limiter = new RateLimiter({ download: 1_000_000, upload: 2000 });
  expect(await rates(flow(limiter), flow(limiter, "upload"))).toEqual(near(1000, 2));
});

it("shares equally among children, whatever their number of transfers or size of chunks", async () => {
  const total = new RateLimiter({ download: 1_200_000 });
  const [busy, calm] = [total.createChild(), total.createChild()];
  expect(await rates(flow(busy), flow(busy), flow(busy, "download", 1500), flow(calm))).toEqual(
    near(200, 200, 200, 600),
  );
});

it("passes on the share that a child does not use", async () => {
  const total = new RateLimiter({ download: 1_000_000 });
  const [slow, fast, third] = [flow(total.createChild({ download: 100_000 })), flow(total), flow(total)];
  expect(await rates(slow, fast, third)).toEqual(near(100, 450, 450));
  third.stop();
  expect(await rates(slow, fast)).toEqual(near(100, 900));
});

it("gives a latecomer no credit for the time before it came", async () => {
  const total = new RateLimiter({ download: 1_000_000 });
  const early = flow(total);
  await rates(early);
  expect(await rates(early, flow(total))).toEqual(near(500, 500));
});

it("follows a change while it runs", async () => {
  const limiter = new RateLimiter({ download: 2_000_000 });
  const running = flow(limiter);
  await rates(running);
  limiter.setRates({ download: "50K" });
  expect(await rates(running)).toEqual(near(51.2));
});
