import type { Layer } from "../protocol.ts";
import { intercept, invoke } from "./intercept.ts";

/**
 * Joins the user's layers into one. A layer that handles a file's bytes may keep a chunk, change its length or need to
 * see them all in order, so the short cuts that rest on the contrary are switched off around it.
 */
export function userLayers(layers: readonly Layer[]): Layer {
  return (protocol, context) => {
    const { operationGet, operationPut } = protocol;
    const outer = layers.reduce((inner, layer) => layer(inner, context), protocol);
    if (outer.operationGet === operationGet && outer.operationPut === operationPut) return outer;
    const { borrowsChunks, scatteredWrites, directCopy, ...traits } = outer.traits ?? {};
    const keeping = intercept(outer, {
      call: (method, request) => invoke(outer, method, request),
      stream: (method, { reuseChunks, ...request }) => invoke(outer, method, request),
    });
    return { ...keeping, traits };
  };
}
