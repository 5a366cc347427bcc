import type { Attributes, Found, Location } from "@urlop/core";
import type { Item } from "./item.ts";

/** Takes work off a run that is one piece of a larger transfer. What it has no method for, the run does itself. */
export interface Elsewhere {
  /** A directory to list and to make. It returns whether it took it. */
  directory?(item: Item): boolean;
  /** A file that is to be copied. */
  file?(item: Item): void;
  /** The top of something that only the target has. */
  extra?(found: Found): void;
  /** What a directory is to be given once all its entries have been written. */
  attributes?(location: Location, attributes: Attributes): void;
}
