// A link may work for one request. So a stat that a get is to follow sends the GET, and the get reads its body.
import type { GetRequest, Link, StatRequest } from "urlop/plugin";
import type { FinalResponse, RequestControls } from "./session.ts";

interface Kept {
  path: string;
  final: FinalResponse;
  /** Puts the response under a get's signal and time-out. */
  handOver(controls: RequestControls): void;
  drop(): void;
}

/** The get may go to another instance of the protocol than the stat did, but it has the same link. */
const kept = new WeakMap<Link, Kept>();

/**
 * Sends a request whose response can outlive the stat. `describe` may give it to `keep`. It is then dropped when the
 * stat's `forReading` aborts, unless a get has taken it.
 */
export async function withKeptResponse<T>(
  request: StatRequest & Required<Pick<StatRequest, "link" | "forReading">>,
  describe: (controls: RequestControls, keep: (final: FinalResponse) => void) => Promise<T>,
): Promise<T> {
  const { link, path, forReading } = request;
  const controller = new AbortController();
  let owner: RequestControls = request;
  let entry: Kept | undefined;
  const drop = (): void => {
    for (const signal of [owner.signal, forReading]) signal.removeEventListener("abort", drop);
    if (kept.get(link) === entry) kept.delete(link);
    controller.abort(owner.signal.reason);
    void entry?.final.response.discard();
  };
  const handOver = (controls: RequestControls): void => {
    for (const signal of [owner.signal, forReading]) signal.removeEventListener("abort", drop);
    owner = controls;
    controls.signal.addEventListener("abort", drop);
  };
  request.signal.addEventListener("abort", drop);
  try {
    return await describe({ signal: controller.signal, heartbeat: () => owner.heartbeat?.() }, (final) => {
      entry = { path, final, handOver, drop };
      kept.get(link)?.drop();
      kept.set(link, entry);
      forReading.addEventListener("abort", drop);
      if (forReading.aborted) drop();
    });
  } finally {
    if (!entry) drop();
  }
}

/** The response that a stat has kept for this get. It is of no use to one that starts further on. */
export function takeKeptResponse(request: GetRequest): FinalResponse | undefined {
  const entry = request.link && kept.get(request.link);
  if (!request.link || entry?.path !== request.path) return undefined;
  if (request.offset) return void entry.drop();
  kept.delete(request.link);
  entry.handOver(request);
  return entry.final;
}
