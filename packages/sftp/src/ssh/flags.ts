import { type Hop, optionOf } from "../config/hop.ts";

/** Whether the config turns an option on. */
export function isOn(hop: Hop, keyword: string): boolean {
  return /^(yes|true)$/i.test(optionOf(hop, keyword) ?? "");
}

/** Whether the config turns an option off. */
export function isOff(hop: Hop, keyword: string): boolean {
  return /^(no|false)$/i.test(optionOf(hop, keyword) ?? "");
}
