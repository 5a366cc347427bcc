import ssh2, { type BaseAgent, type ParsedKey } from "ssh2";
import { readSshFile } from "../config/files.ts";

/**
 * An agent client that offers only the keys of `identityFiles`, as `IdentitiesOnly` requires. Keys are matched by their
 * `.pub` files.
 */
export async function agentFor(socket: string, identityFiles: readonly string[]): Promise<BaseAgent> {
  const texts = await Promise.all(
    identityFiles.map((path) => readSshFile(`${path.replace(/\.pub$/, "")}.pub`).catch(() => undefined)),
  );
  const agent = ssh2.createAgent(socket);
  const everyIdentity = agent.getIdentities.bind(agent);
  const isWanted = (key: unknown): boolean =>
    texts.some((text) => text?.includes((key as ParsedKey).getPublicSSH().toString("base64")));
  agent.getIdentities = (done) => everyIdentity((error, keys) => done(error, keys?.filter(isWanted)));
  return agent;
}
