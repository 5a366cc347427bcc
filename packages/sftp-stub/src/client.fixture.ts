import { once } from "node:events";
import ssh2, { type Client, type ConnectConfig, type SFTPWrapper } from "ssh2";
import { onTestFinished } from "vitest";
import { type SftpStub, type SftpStubOptions, startSftpStub } from "./index.ts";

/** Calls a method of ssh2's SFTP client, and resolves to its first result. */
export type Call = <Result = unknown>(method: keyof SFTPWrapper, ...args: unknown[]) => Promise<Result>;

/** A stub, and an SFTP channel to it. */
export interface Connected {
  stub: SftpStub;
  client: Client;
  sftp: SFTPWrapper;
  call: Call;
  /** Resolves when the connection has closed. */
  closed: Promise<void>;
}

/** Starts a stub that closes with the test. */
export async function start(options?: SftpStubOptions): Promise<SftpStub> {
  const stub = await startSftpStub(options);
  onTestFinished(() => stub.close());
  return stub;
}

/** Logs in with ssh2's client, by password unless told otherwise. */
export async function logIn(stub: SftpStub, config: ConnectConfig = { password: stub.password }): Promise<Client> {
  const client = new ssh2.Client().on("error", () => {});
  await once(client.connect({ host: stub.host, port: stub.port, username: stub.user, ...config }), "ready");
  return client.setNoDelay(true);
}

/** Opens a new connection and an SFTP channel on it. */
export async function connect(stub: SftpStub): Promise<Connected> {
  const client = await logIn(stub);
  const closed = new Promise<void>((resolve) => client.once("close", resolve));
  const sftp = await new Promise<SFTPWrapper>((resolve, reject) =>
    client.sftp((error, channel) => (error ? reject(error) : resolve(channel))),
  );
  const call: Call = (method, ...args) =>
    new Promise((resolve, reject) =>
      Reflect.apply(sftp[method] as () => void, sftp, [
        ...args,
        (error: Error | undefined, result: never) => (error ? reject(error) : resolve(result)),
      ]),
    );
  return { stub, client, sftp, call, closed };
}

/** Starts a stub and connects to it. */
export async function connected(options?: SftpStubOptions): Promise<Connected> {
  return connect(await start(options));
}
