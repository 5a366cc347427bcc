import type { Layer, NetworkProtocol } from "../protocol/index.ts";
import { type AnyRequest, invoke, wrapRequests } from "./wrap.ts";

/** `local` and `removesTrees` are facts about the store that safety depends on, so a layer that omits them keeps them. */
function withLastingTraits(outer: NetworkProtocol, { traits = {} }: NetworkProtocol): NetworkProtocol {
  const dropped = (["local", "removesTrees"] as const).filter(
    (name) => traits[name] && outer.traits?.[name] === undefined,
  );
  if (dropped.length === 0) return outer;
  const kept = Object.fromEntries(dropped.map((name) => [name, true]));
  return { ...asPlainObject(outer), traits: { ...outer.traits, ...kept } };
}

/**
 * A layer with a put of its own keeps `putOptions` only by listing them itself. One that did not pass `append` on would
 * replace the file.
 */
function withKnownPutOptions(outer: NetworkProtocol, inner: NetworkProtocol): NetworkProtocol {
  const { putOptions, ...traits } = outer.traits ?? {};
  const isUnaware = putOptions && putOptions === inner.traits?.putOptions && outer.operationPut !== inner.operationPut;
  return isUnaware ? { ...asPlainObject(outer), traits } : outer;
}

function asPlainObject(protocol: NetworkProtocol, change = (request: AnyRequest) => request): NetworkProtocol {
  return wrapRequests(protocol, {
    call: (method, request) => invoke(protocol, method, request),
    stream: (method, request) => invoke(protocol, method, change(request)),
  });
}

/**
 * Joins the user's layers into one. A layer that handles a file's bytes may keep a chunk, change its length or need to
 * see them all in order, so the traits that assume otherwise are switched off around it.
 */
export function userLayers(layers: readonly Layer[]): Layer {
  return (protocol, context) => {
    let outer = protocol;
    let handlesBytes = false;
    for (const layer of layers) {
      const { operationGet, operationPut } = outer;
      const wrapped = layer(outer, context);
      handlesBytes ||= wrapped.operationGet !== operationGet || wrapped.operationPut !== operationPut;
      outer = withLastingTraits(withKnownPutOptions(wrapped, outer), outer);
    }
    if (!handlesBytes) return outer;
    const { borrowsChunks, scatteredWrites, directCopy, ...traits } = outer.traits ?? {};
    return { ...asPlainObject(outer, ({ reuseChunks, ...request }) => request), traits };
  };
}
