import { randomBytes } from "node:crypto";
import { posix } from "node:path";
import { seedVolume } from "./disk/seed.ts";
import { serveSftp } from "./sftp/channel.ts";
import { describeHostKey, freshKeyPair } from "./ssh/keys.ts";
import { HOST, listen } from "./ssh/listen.ts";
import { authenticator } from "./ssh/login.ts";
import type { SftpStub, SftpStubOptions } from "./types.ts";

/** Starts an SSH and SFTP server in this process, on a free port of 127.0.0.1, with its files in memory. */
export async function startSftpStub(options: SftpStubOptions = {}): Promise<SftpStub> {
  const { user = "test", password = randomBytes(12).toString("hex"), hostKeys = [freshKeyPair().private] } = options;
  if (hostKeys[0] === undefined) throw new TypeError("hostKeys must hold at least one private key");
  const { hostKey, fingerprint } = describeHostKey(hostKeys[0]);
  const home = posix.resolve("/", options.home ?? "/");
  const volume = seedVolume(options.files ?? {}, home);
  const { port, dropConnections, close } = await listen(
    hostKeys,
    authenticator({ ...options, user, password }),
    (channel, transport) => serveSftp(channel, transport, stub, home),
  );
  const stub: SftpStub = {
    url: `sftp://${encodeURIComponent(user)}:${encodeURIComponent(password)}@${HOST}:${port}/`,
    host: HOST,
    port,
    user,
    password,
    hostKey,
    fingerprint,
    knownHosts: `[${HOST}]:${port} ${hostKey}`,
    volume,
    faults: { ...options.faults },
    requests: [],
    dropConnections,
    close,
    [Symbol.asyncDispose]: close,
  };
  return stub;
}
