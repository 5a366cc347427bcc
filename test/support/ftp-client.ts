import { FtpClient, type FtpClientOptions } from "urlop/ftp";
import { onTestFinished } from "vitest";
import { type Script, startScriptedFtp } from "./scripted-ftp.ts";

/** A client that is closed when the test ends. */
export function newClient(options?: FtpClientOptions) {
  const client = new FtpClient(options);
  onTestFinished(() => client.abort().then(() => client.close()));
  return client;
}

/** A scripted server, and a client that has logged in to it. */
export async function loggedIn(script: Script = {}, options?: FtpClientOptions) {
  const server = await startScriptedFtp(script);
  const client = newClient(options);
  client.connectToHost("127.0.0.1", server.port);
  await client.login();
  return { server, client };
}
