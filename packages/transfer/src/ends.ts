import { type AccessOptions, Endpoint, settingsIn, type UrlOperator } from "@urlop/core";
import type { TransferEnd } from "./options.ts";

/** An end as it was when the transfer was asked for: an operator's queue is waited for up to that point. */
export type EndPlan = ReturnType<UrlOperator["handOver"]>;

const UNMETERED = { limitRate: 0, limitHostRate: 0, limitTransferRate: 0 };

/** It may be an operator of another installed copy of urlop, so it is known by its method. */
function isOperator(end: TransferEnd): end is UrlOperator {
  return typeof Object(end).handOver === "function";
}

export function planEnd(end: TransferEnd, options: AccessOptions): EndPlan {
  if (!isOperator(end)) return { url: Endpoint.parse(end, options), options, client: {}, earlier: Promise.resolve() };
  const own = end.handOver();
  const given = Object.entries(settingsIn(options)).filter(([, value]) => value !== undefined);
  return {
    ...own,
    options: { ...own.options, ...Object.fromEntries(given) },
    client: { onLog: (entry) => own.client.onLog?.(entry), onState: (event) => own.client.onState?.(event) },
  };
}

/** Makes the endpoints. */
export function openEnds(sources: readonly EndPlan[], target: EndPlan): { sources: Endpoint[]; target: Endpoint } {
  const hasHost = ({ url }: EndPlan): boolean => url.location.origin.host !== "";
  const usesNetwork = [target, ...sources].some(hasHost);
  const open = (plan: EndPlan): Endpoint => {
    // Reading the local disk for an upload is not a download, and must not use up that direction's share.
    const limits = usesNetwork && !hasHost(plan) ? { ...UNMETERED, rateLimiter: null } : {};
    // A listing from the cache must never decide what is copied or deleted.
    return new Endpoint(plan.url, { ...plan.options, ...limits, cacheTime: 0 }, plan.client);
  };
  return { sources: sources.map(open), target: open(target) };
}
