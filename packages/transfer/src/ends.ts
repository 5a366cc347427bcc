import { type AccessOptions, Endpoint, isRateLimited, settingsIn, type UrlOperator } from "@urlop/core";
import type { Ends } from "./decide/policy.ts";
import type { TransferEnd } from "./options.ts";

/** An end as it was when the transfer was asked for: an operator's queue is waited for up to that point. */
export type EndPlan = ReturnType<UrlOperator["handOver"]>;

export interface OpenEnds {
  sources: Endpoint[];
  target: Endpoint;
}

const UNMETERED = { limitRate: 0, limitHostRate: 0, limitTransferRate: 0, rateLimiter: null };

/** The most files at once, for a protocol that takes many on one connection. Each holds a local file open. */
const MAX_FILES_AT_ONCE = 200;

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

/** Makes the endpoints, and has each find its login, so that its traits are known. It connects to none. */
export async function openEnds(sources: readonly EndPlan[], target: EndPlan, signal: AbortSignal): Promise<OpenEnds> {
  const open = async ({ url, options, client }: Omit<EndPlan, "earlier">, limits = {}): Promise<Endpoint> => {
    // A listing from the cache must never decide what is copied or deleted.
    const endpoint = new Endpoint(url, { ...options, ...limits, cacheTime: 0 }, client);
    // A fault in an end is reported when it is used.
    await endpoint.protocol(signal).catch(() => signal.throwIfAborted());
    return endpoint;
  };
  const ends: Endpoint[] = [];
  for (const plan of [target, ...sources]) ends.push(await open(plan));
  // Reading the local disk for an upload is not a download, and must not use up that direction's share.
  if (ends.some((end) => isRateLimited(end.settings))) {
    const areLocal = await Promise.all(ends.map(async (end) => !isRemote(await openInnermost(end, signal))));
    for (const [at, end] of areLocal.includes(false) ? ends.entries() : []) {
      if (areLocal[at] && isRateLimited(end.settings)) ends[at] = await open(end.blueprint, UNMETERED);
    }
  }
  const [to, ...from] = ends as [Endpoint, ...Endpoint[]];
  if (!(await mayStarveSource(from, to, signal))) return { target: to, sources: from };
  const { client, ...rest } = to.blueprint;
  return { target: await open({ ...rest, client: { ...client, spoolsPuts: true } }), sources: from };
}

/**
 * Whether puts could hold every connection while their source needs one. Through a nested URL a source may make a new
 * request at any time, as an archive does for each range, and a host may turn out to allow just one connection.
 */
async function mayStarveSource(sources: readonly Endpoint[], target: Endpoint, signal: AbortSignal): Promise<boolean> {
  const { origin, innermost } = target.location;
  const sharesHost = ({ location }: Endpoint): boolean =>
    Boolean(origin.inner ?? location.origin.inner) && location.innermost.account === innermost.account;
  return sources.some(sharesHost) && ((await openInnermost(target, signal)).traits.concurrency ?? 1) === 1;
}

/** The endpoint that stores an end's data, with its traits known. For a plain URL that is the end itself. */
async function openInnermost(end: Endpoint, signal: AbortSignal): Promise<Endpoint> {
  const innermost = end.levels.at(-1) as Endpoint;
  if (innermost !== end) await innermost.protocol(signal).catch(() => signal.throwIfAborted());
  return innermost;
}

function isRemote({ traits }: Endpoint): boolean {
  return !traits.local;
}

/** As many files at once as the tighter host allows. A copy within one host takes two requests a file. */
export function widthFor(sources: readonly Endpoint[], target: Endpoint): number {
  const remote = [target, ...sources].filter(isRemote);
  let most = remote.length > 0 ? Math.max(MAX_FILES_AT_ONCE, target.settings.connections) : target.settings.connections;
  for (const { settings, traits } of remote) {
    const { concurrency = 1 } = traits;
    most = Math.min(most, settings.connections * (Number.isFinite(concurrency) ? concurrency : 1));
  }
  const { account } = target.location.innermost;
  const isWithinHost = isRemote(target) && sources.some(({ location }) => location.innermost.account === account);
  return isWithinHost ? Math.max(1, Math.floor(most / 2)) : most;
}

/** Whether two ends are reached by one and the same login. */
function areOneHost(source: Endpoint, target: Endpoint): boolean {
  return (
    source.location.account === target.location.account &&
    source.blueprint.options.registry === target.blueprint.options.registry
  );
}

/** What decisions need to know of two open ends. */
export function describeEnds(source: Endpoint, target: Endpoint): Ends {
  return {
    areOneHost: areOneHost(source, target),
    haveExactSizes: source.hasExactSizes && target.hasExactSizes,
    timePrecision: Math.max(source.traits.timePrecision ?? 0, target.traits.timePrecision ?? 0),
    source: { isLocal: !isRemote(source), hasStat: source.hasStat },
    target: {
      isLocal: !isRemote(target),
      hasLinks: target.can("symlink"),
      hasStat: target.hasStat,
      lists: target.can("listChildren"),
      makesDirectories: target.can("mkdir"),
      removes: target.can("remove"),
      impliesDirectories: target.traits.impliedDirectories === true,
    },
  };
}
