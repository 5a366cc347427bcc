import { types } from "node:util";
import { UrlError } from "../error.ts";
import type { Attributes } from "../info.ts";

/** Checks all the attributes before any is set. */
export function checkAttributes({ modified, permissions, size }: Attributes): Attributes {
  const isWithin = (value: number, most: number): boolean => Number.isInteger(value) && value >= 0 && value <= most;
  if (modified !== undefined && !(types.isDate(modified) && Number.isFinite(modified.getTime()))) {
    throw new UrlError("Failed", "modified must be a valid Date");
  }
  if (permissions !== undefined && !isWithin(permissions, 0o7777)) {
    throw new UrlError("Failed", "permissions must be a number from 0 to 0o7777");
  }
  if (size !== undefined && !isWithin(size, Number.MAX_SAFE_INTEGER)) {
    throw new UrlError("Failed", "size must be a whole number of bytes, 0 or more");
  }
  return { modified, permissions, size };
}
