import { failureAt } from "../endpoint/endpoint.ts";
import type { Upload } from "../endpoint/upload.ts";
import { UrlError } from "../error.ts";
import * as gate from "../gate/index.ts";
import { checkAttributes } from "./attributes.ts";
import type { PutOptions } from "./options.ts";
import { makeParents } from "./parents.ts";
import type { OperationContext } from "./runner.ts";

/** The options that reach a protocol only if its trait `putOptions` lists them. */
const DECLARED = ["append", "contentType", "metadata", "ifVersion"] as const;

const CONTRADICTIONS = [
  ["append", "noClobber"],
  ["append", "atomic"],
  ["append", "ifVersion"],
  ["atomic", "inPlace"],
  ["noClobber", "ifVersion"],
] as const;

/** Writes a file. Every option is checked against the protocol before anything changes. */
export async function put(
  context: OperationContext,
  upload: Upload,
  options: PutOptions,
  spools = false,
): Promise<void> {
  const { endpoint, location, signal, emit } = context;
  const { inPlace, atomic, append, noClobber, modified, permissions, contentType, metadata, ifVersion } = options;
  checkPutOptions(options);
  const hasAttributes = modified !== undefined || permissions !== undefined;
  const attributes = hasAttributes ? checkAttributes({ modified, permissions }) : undefined;

  const { traits } = await endpoint.protocol(signal);
  const unknown = DECLARED.find((name) => isGiven(options[name]) && !traits?.putOptions?.includes(name));
  const impossible =
    unknown ?? (attributes && !endpoint.can("setAttributes") && (modified ? "modified" : "permissions"));
  if (impossible) {
    const message = `${location.origin.scheme}: does not support ${impossible} in a put`;
    throw failureAt(location, new UrlError("Unsupported", message));
  }
  if (attributes) await endpoint.call("operationSetAttributes", location, { ...attributes, checkOnly: true, signal });
  if (options.parents) await makeParents(context, location);

  const { size } = upload;
  upload.onProgress = () => emit({ type: "progress", bytesDone: upload.bytesDone, bytesTotal: size });
  const write: gate.Writer = async (target) => {
    // A request's size is that of the whole file.
    const receipt = await target.put({
      signal,
      size: append ? undefined : size,
      data: await upload.open(signal),
      contentType,
      metadata,
    });
    return { size: upload.bytesDone, receipt };
  };
  await gate.putFile(endpoint, location, write, {
    signal,
    inPlace,
    atomic,
    append,
    attributes,
    spools,
    exclusive: noClobber,
    ifVersion,
    stream: upload.isInMemory ? undefined : (upload.data ?? upload),
  });
  if (!size) emit({ type: "progress", bytesDone: upload.bytesDone, bytesTotal: upload.bytesDone });
  context.changed("itemChanged", location);
}

function isGiven(value: unknown): boolean {
  return value !== undefined && value !== false;
}

function checkPutOptions(options: PutOptions): void {
  const refuse = (message: string): never => {
    throw new UrlError("Parse", message);
  };
  for (const [a, b] of CONTRADICTIONS)
    if (isGiven(options[a]) && isGiven(options[b])) refuse(`the options ${a} and ${b} contradict each other`);
  const { contentType, metadata, ifVersion } = options;
  if (contentType !== undefined && !(typeof contentType === "string" && /^[\w.+-]+\/[\x20-\x7e]+$/.test(contentType)))
    refuse("the option contentType must be a media type, such as text/csv");
  if (ifVersion !== undefined && !(typeof ifVersion === "string" && ifVersion !== ""))
    refuse("the option ifVersion must be the version that a stat gave");
  const isTable = typeof metadata === "object" && metadata !== null && !(Symbol.iterator in metadata);
  if (metadata !== undefined && !(isTable && Object.values(metadata).every((value) => typeof value === "string")))
    refuse("the option metadata must be an object whose values are text");
}
