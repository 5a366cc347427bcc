// Chooses how an operator's put reaches its name: through a partial, or in place.
import { type Endpoint, failureAt } from "../endpoint/endpoint.ts";
import { hasCode, ignoreErrors, UrlError } from "../error.ts";
import type { Attributes } from "../info.ts";
import type { Location } from "../url/location.ts";
import { append } from "./append.ts";
import { inTurn } from "./in-turn.ts";
import { lookUp } from "./look-up.ts";
import { notePartialsRefused, partialRefusalOf, refusesPartials } from "./refused-partial.ts";
import { assertNameFree } from "./rename.ts";
import { isReplacementFaithful, lookBeforePut } from "./replacement.ts";
import { isUnrepeatable } from "./send-once.ts";
import {
  type Destination,
  findDestination,
  isStaged,
  type WriteOptions,
  type Writer,
  writeFile,
  writeTargetAt,
} from "./write.ts";

/** What a put is to do, apart from its bytes. */
export interface PutPlan extends Pick<WriteOptions, "signal" | "inPlace" | "exclusive" | "ifVersion" | "stream"> {
  append?: boolean;
  /** The name must never hold a part of the file. */
  atomic?: boolean;
  /** Where there can be no partial, spool the whole stream before an old file is touched. */
  spools?: boolean;
  /** The user asked for these, so a refusal fails the put. */
  attributes?: Omit<Attributes, "size">;
}

/** Stores a file. Without a `stream` in the plan the data is in memory, and `write` may be called twice. */
export async function putFile(endpoint: Endpoint, location: Location, write: Writer, plan: PutPlan): Promise<void> {
  const { signal, exclusive, ifVersion, attributes } = plan;
  const canStage = isStaged(endpoint, undefined, plan.inPlace);
  if (plan.atomic && !canStage && !endpoint.traits.atomicPuts)
    throw notAtomic(location, `${location.origin.scheme}: cannot rename a finished upload into place`);
  if (exclusive) await assertNameFree(endpoint, location, signal);
  if (canStage && ifVersion !== undefined) await assertVersion(endpoint, location, ifVersion, signal);

  const add = (): Promise<void> => append(endpoint, location, write, { ...plan, permissions: attributes?.permissions });
  // A stream takes no turn, since it may stay open for as long as the process runs.
  if (plan.append) await (plan.stream ? add() : inTurn({ endpoint, location }, signal, add));
  else if (!canStage) await putInPlace(endpoint, location, write, plan);
  else if (plan.stream)
    return putStaged(endpoint, (await lookBeforePut(endpoint, location, false, signal)).destination, write, plan);
  else if (await tryStaged(endpoint, location, write, plan)) return;
  else if (!exclusive) await putInPlace(endpoint, location, write, plan);
  else
    await inTurn({ endpoint, location }, signal, async () => {
      // FTP has no exclusive create, and another put may have taken the name meanwhile.
      if (!endpoint.traits.putOptions?.includes("exclusive")) await assertNameFree(endpoint, location, signal);
      await putInPlace(endpoint, location, write, plan);
    });
  await setAttributes(endpoint, location, plan);
}

/** Saves sending a file that the rename would refuse. */
async function assertVersion(
  endpoint: Endpoint,
  location: Location,
  version: string,
  signal: AbortSignal,
): Promise<void> {
  const now = await lookUp(endpoint, location, signal);
  if (now?.type === "file" && now.version === undefined)
    throw failureAt(
      location,
      new UrlError("Unsupported", "the server gives the file no version, which ifVersion needs"),
    );
  if (now?.version !== version)
    throw failureAt(location, new UrlError("Integrity", "it no longer has the version that ifVersion names"));
}

function notAtomic(location: Location, reason: string): UrlError {
  return failureAt(location, new UrlError("Unsupported", `the put cannot be atomic, since ${reason}`));
}

async function putInPlace(endpoint: Endpoint, location: Location, write: Writer, plan: PutPlan): Promise<void> {
  const { signal, stream, inPlace, exclusive, ifVersion } = plan;
  const permissions = plan.attributes?.permissions;
  const { atomicPuts, buffersPuts } = endpoint.traits;
  if (stream && inPlace && !atomicPuts) {
    const destination = await findDestination(endpoint, location, signal);
    await writeFile(endpoint, destination, write, { signal, inPlace, stream, exclusive, ifVersion, permissions });
    return;
  }
  const isAtRisk =
    plan.spools && !atomicPuts && !buffersPuts && (await findDestination(endpoint, location, signal)).existing;
  await write(
    writeTargetAt(endpoint, location, { exclusive, ifVersion, permissions }, () => (isAtRisk ? Infinity : 0)),
  );
}

async function putStaged(
  endpoint: Endpoint,
  { location, existing }: Destination,
  write: Writer,
  plan: PutPlan,
  more: Pick<WriteOptions, "attributes" | "beforeRename"> = {},
): Promise<void> {
  const { signal, exclusive, ifVersion } = plan;
  const permissions = plan.attributes?.permissions;
  // The partial would otherwise be made with the old file's mode, which may be the wider one.
  const destination = {
    location,
    existing: existing && { ...existing, permissions: permissions ?? existing.permissions },
  };
  await writeFile(endpoint, destination, write, {
    signal,
    exclusive,
    ifVersion,
    permissions,
    attributes: more.attributes,
    async beforeRename(partial) {
      await setAttributes(endpoint, partial, plan);
      await more.beforeRename?.(partial);
    },
  });
}

/** Sends text or bytes through a partial. It returns false, with the name untouched, where they belong in place. */
async function tryStaged(endpoint: Endpoint, name: Location, write: Writer, plan: PutPlan): Promise<boolean> {
  const { signal, atomic, attributes, exclusive } = plan;
  const needsRename = exclusive && !endpoint.traits.putOptions?.includes("exclusive");
  const stagesNewFile = Boolean(atomic || attributes || needsRename);
  const { destination, obstacle } = await lookBeforePut(endpoint, name, stagesNewFile, signal);
  const { location, existing } = destination;
  const directory = { endpoint, location: location.parent() };
  if (atomic && obstacle) throw notAtomic(name, obstacle);
  if (!atomic) {
    // In place, a file keeps its other names, and one that is read-only refuses the write.
    const isSpecial = (existing?.hardLinks ?? 1) > 1 || !((existing?.permissions ?? 0o200) & 0o200);
    if (obstacle || isSpecial || !(existing || stagesNewFile)) return false;
    if (await refusesPartials(directory, signal)) return false;
  }

  let step = "write" as "write" | "check" | "rename";
  const writePartial: Writer = async (target) => {
    const sent = await write(target);
    step = "check";
    return sent;
  };
  const original = endpoint.traits.local && existing ? { ...existing, keepOwner: true } : undefined;
  try {
    await putStaged(endpoint, destination, writePartial, plan, {
      attributes: { original },
      async beforeRename(finished) {
        const wanted = existing &&
          !atomic && { ...existing, permissions: attributes?.permissions ?? existing.permissions };
        const isFaithful = !wanted || (await isReplacementFaithful(endpoint, finished, wanted, signal));
        step = "rename";
        if (!isFaithful) throw new UrlError("Unsupported", "a new file cannot be given the old one's owner and mode");
      },
    });
    return true;
  } catch (error) {
    // A full disk is `Failed` too, and there a write in place would cost the old file.
    const isRefused =
      (step === "write" && hasCode(error, "PermissionDenied", "Unsupported", "NotFound")) ||
      (step === "rename" && hasCode(error, "PermissionDenied", "Unsupported", "Failed"));
    if (atomic || !isRefused || signal.aborted || isUnrepeatable(error) || Object(error).temporary) throw error;
    endpoint.note(`writing in place, since a partial would not do: ${Object(error).message}`);
    // An account may be allowed to upload and nothing else. Each further try would leave another partial behind.
    if (partialRefusalOf(error)?.leftover) notePartialsRefused(directory);
    return false;
  }
}

async function setAttributes(endpoint: Endpoint, location: Location, { attributes, signal }: PutPlan): Promise<void> {
  if (!attributes) return;
  // A device, such as /dev/null, is written to and must not be changed.
  const found = endpoint.traits.local
    ? await endpoint.stat(location, { signal, followLinks: true, forWriting: true }).catch(ignoreErrors("Unsupported"))
    : undefined;
  if (found?.type !== "other") await endpoint.call("operationSetAttributes", location, { ...attributes, signal });
}
