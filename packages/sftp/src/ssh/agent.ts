import type { Duplex } from "node:stream";
import ssh2, { type BaseAgent, type ParsedKey } from "ssh2";
import { withTimeout } from "urlop/plugin";
import { encodePacket, PacketSplitter } from "../wire/packet.ts";

const REQUEST_IDENTITIES = 11;
const IDENTITIES_ANSWER = 12;
const LIST_WAIT_MS = 5000;

/** An SSH agent. */
export class Agent {
  readonly socket: string;

  readonly #agent: BaseAgent;

  constructor(socket: string) {
    this.socket = socket;
    this.#agent = ssh2.createAgent(socket);
  }

  /** The public keys that it holds, or undefined if it does not answer. ssh2's own list leaves out certificates and hardware keys. */
  async publicKeys(): Promise<Buffer[] | undefined> {
    const opening = new Promise<Duplex>((resolve, reject) =>
      this.#agent.getStream?.((error, stream) => (stream ? resolve(stream) : reject(error))),
    );
    try {
      return await withTimeout(opening.then(listKeys), LIST_WAIT_MS);
    } catch {
      return undefined;
    } finally {
      opening.then((stream) => stream.destroy()).catch(() => {});
    }
  }

  /** Undefined means that the agent declined. There is no time limit here, since it may be asking its user. */
  sign(key: ParsedKey, data: Buffer, hash?: "sha256" | "sha512"): Promise<Buffer | undefined> {
    return new Promise((resolve) => this.#agent.sign(key, data, { hash }, (_error, signature) => resolve(signature)));
  }
}

async function listKeys(stream: Duplex): Promise<Buffer[] | undefined> {
  // An agent's messages are framed as SFTP's are.
  stream.write(encodePacket(REQUEST_IDENTITIES, []));
  const splitter = new PacketSplitter();
  for await (const chunk of stream) {
    for (const answer of splitter.push(chunk)) {
      const keys: Buffer[] = [];
      for (let left = answer.type === IDENTITIES_ANSWER ? answer.uint32() : 0; left > 0; left--) {
        keys.push(answer.bytes());
        answer.text();
      }
      return keys;
    }
  }
  return undefined;
}
