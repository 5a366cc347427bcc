import { BlockList, isIP } from "node:net";
import { bareHost } from "../tcp.ts";

/** Whether a list in the form of `NO_PROXY` names the host: `*`, a domain and all below it, an address or a CIDR block. */
export function isExempt(list: string, host: string, port: number): boolean {
  const name = bareHost(host).toLowerCase().replace(/\.$/, "");
  return list
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => {
      const [, pattern = entry, onlyPort] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
      if (pattern === "" || (onlyPort && Number(onlyPort) !== port)) return false;
      if (pattern === "*") return true;
      if (isIP(name)) return isWithin(name, bareHost(pattern));
      return `.${name}`.endsWith(`.${pattern.replace(/^\*?\.|\.$/g, "")}`);
    });
}

function isWithin(address: string, block: string): boolean {
  const [base = "", bits] = block.split("/");
  const [family, width] = isIP(address) === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  const prefix = Number(bits ?? width);
  if (isIP(base) !== isIP(address) || !/^\d+$/.test(bits ?? "0") || prefix > width) return false;
  const list = new BlockList();
  list.addSubnet(base, prefix, family);
  return list.check(address, family);
}
