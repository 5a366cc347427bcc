import fc from "fast-check";
import { expect, it } from "vitest";
import { RateMeter, renderBar } from "./bar.ts";
import { widthOf } from "./text.ts";

const state = {
  label: "big.iso",
  bytesDone: 25 * 2 ** 20,
  bytesTotal: 100 * 2 ** 20,
  filesDone: 0,
  filesTotal: 1,
  rate: 2 ** 20,
};

it("shows the share, the rate and the time left, wide or narrow", () => {
  expect(renderBar(state, 79)).toBe("big.iso [#####----------------]  25%  25.0 MiB / 100 MiB   1.0 MiB/s  1:15 left");
  expect(renderBar(state, 29)).toBe(" 25%   1.0 MiB/s  1:15 left");
});

it("shows no share or time left while the total is unknown", () => {
  expect(renderBar({ ...state, bytesTotal: undefined, filesTotal: undefined, filesDone: 7 }, 79)).toBe(
    "big.iso 25.0 MiB  7 files   1.0 MiB/s",
  );
});

it("never runs past the width, or passes on a control character", () => {
  const amount = fc.option(fc.maxSafeNat(), { nil: undefined });
  fc.assert(
    fc.property(
      fc.string({ unit: "binary", maxLength: 200, size: "max" }),
      amount,
      amount,
      amount,
      fc.integer({ min: 1, max: 250 }),
      (label, bytesTotal, filesTotal, rate, width) => {
        const line = renderBar(
          { label, bytesDone: Math.floor((bytesTotal ?? 5) / 3), bytesTotal, filesDone: 0, filesTotal, rate },
          width,
        );
        expect(widthOf(line)).toBeLessThanOrEqual(width);
        expect(line).not.toMatch(/\p{Cc}|NaN|Infinity/u);
      },
    ),
    { numRuns: 1000 },
  );
});

it("measures the rate over the last few seconds", () => {
  const meter = new RateMeter();
  const rates = Array.from({ length: 21 }, (_, second) => meter.measure(Math.min(second, 10) * 1000, second * 1000));
  expect([rates[0], rates[10], rates[20]]).toEqual([undefined, 1000, 0]);
});
