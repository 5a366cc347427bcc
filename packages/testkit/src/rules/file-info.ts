import { type Attributes, ignoreErrors, type UrlInfo } from "@urlop/core";
import { demand } from "../demand.ts";
import type { TestCase } from "../test-case.ts";

/** Demands that an entry is a file, and that its size is true where it is given as exact. */
export function demandFileInfo(test: TestCase, info: UrlInfo, trueSize: number): void {
  const { type, size = trueSize, sizeIsEstimate } = info;
  demand(
    type === "file" && (size === trueSize || sizeIsEstimate || test.traits.inexactSizes),
    `a file of ${trueSize} bytes is described as a ${type} of ${size}`,
  );
}

/** Demands that an entry has a time, to within a second or the precision that the protocol declares. */
export function demandTime(test: TestCase, info: Partial<UrlInfo>, wanted: Date, what: string): void {
  const precision = Math.max(1000, info.timePrecision ?? 0, test.traits.timePrecision ?? 0);
  demand(
    Math.abs(Number(info.modified) - Number(wanted)) < precision + (precision > 1000 ? 1 : 0),
    `${what} is ${info.modified?.toISOString()}, and should be within ${precision} ms of ${wanted.toISOString()}`,
  );
}

/** Sets attributes, and gives false if the store or the account does not allow it. */
export async function trySetting(test: TestCase, path: string, attributes: Attributes): Promise<boolean> {
  if (!test.has("operationSetAttributes")) return false;
  const setting = test.operator.setAttributes(path, attributes);
  return (await setting.then(() => true, ignoreErrors("Unsupported", "PermissionDenied"))) ?? false;
}
