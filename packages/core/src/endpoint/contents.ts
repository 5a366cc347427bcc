import { createHash } from "node:crypto";
import { ignoreErrors } from "../error.ts";
import type { Checksum } from "../protocol/index.ts";
import type { Location } from "../url/location.ts";
import type { Endpoint } from "./endpoint.ts";

const CARRIAGE_RETURN = 13;

/** A location, with the endpoint that reaches it. */
export interface Place {
  endpoint: Endpoint;
  location: Location;
}

/** Compares two files by a server's own hash where there is one, and otherwise by reading them, one at a time. */
export async function haveSameBytes(first: Place, second: Place, signal: AbortSignal): Promise<boolean> {
  // Line ends change in FTP's ASCII mode, so there they are left out, and a server's hash is of no use.
  const isText = [first, second].some(({ endpoint }) => endpoint.traits.inexactSizes);
  const ask = async ({ endpoint, location }: Place, algorithm?: string): Promise<Checksum | undefined> =>
    isText
      ? undefined
      : endpoint.call("operationChecksum", location, { algorithm, signal }).catch(ignoreErrors("Unsupported"));
  const ofFirst = await ask(first);
  const answer = await ask(second, ofFirst?.algorithm);
  const ofSecond = !ofFirst || answer?.algorithm === ofFirst.algorithm ? answer : undefined;
  const algorithm = (ofFirst ?? ofSecond)?.algorithm ?? "sha256";

  async function hashOf({ endpoint, location }: Place): Promise<string> {
    const backoff = endpoint.backoff(signal);
    for (;;) {
      try {
        const hash = createHash(algorithm);
        for await (const chunk of endpoint.get(location, { signal }))
          hash.update(isText ? chunk.filter((byte) => byte !== CARRIAGE_RETURN) : chunk);
        return hash.digest("hex");
      } catch (error) {
        await backoff.after(error);
      }
    }
  }

  const digest = ofFirst?.digest ?? (await hashOf(first));
  return digest.toLowerCase() === (ofSecond?.digest ?? (await hashOf(second))).toLowerCase();
}
