import { amendError, UrlError, withTimeout } from "urlop/plugin";
import type { Hop } from "../config/hop.ts";
import type { SftpContext } from "../manifest.ts";
import { reasonFor } from "../needs-system-ssh.ts";
import { passwordExpired, saysExpired } from "../ssh/refusals.ts";
import type { Transport } from "../transport.ts";
import { assertPlainNames } from "./command.ts";
import { complaintsIn } from "./failure.ts";
import { launchSsh } from "./launch.ts";
import { NotStarted } from "./process.ts";

/** The wait for a second login that is only to learn why the first led nowhere. It grows with the time that the first took. */
const WORDS_WAIT_MS = 5000;

/**
 * The system's ssh as a transport. It returns once ssh has started, and a login that then fails ends the stream. `need`
 * is why the built-in transport would not do.
 */
export async function connectSystemSsh(
  route: readonly Hop[],
  context: SftpContext,
  signal: AbortSignal,
  need?: UrlError,
): Promise<Transport> {
  if (process.platform === "win32") throw unavailable("is not used on Windows", need);
  route.forEach(assertPlainNames);
  const startedAt = performance.now();
  const { ssh, whyEnded } = await launchSsh(route, "sftp", context, signal).catch((error: unknown) => {
    throw error instanceof NotStarted ? unavailable(error.message, need) : error;
  });
  return {
    stream: ssh.stream,
    setIdle: (idle) => ssh.setIdle(idle),
    close: () => ssh.close(),
    destroy: () => ssh.kill(),
    async whyEnded() {
      const error = await whyEnded();
      if (error.code !== "Connection" || (await ssh.ended).status !== 1) return error;
      const words = await hiddenComplaints(route, context, signal, WORDS_WAIT_MS + 3 * (performance.now() - startedAt));
      return saysExpired(words) ? passwordExpired(words) : error;
    },
  };
}

/**
 * OpenSSH lets an expired password log in, ends the session with status 1, and tells why only to a command. So this runs
 * one that does nothing, and asks the user nothing for it.
 */
async function hiddenComplaints(
  route: readonly Hop[],
  context: SftpContext,
  signal: AbortSignal,
  limit: number,
): Promise<string> {
  const launched = await launchSsh(route, "exit", { ...context, prompt: async () => undefined }, signal).catch(
    () => {},
  );
  if (!launched) return "";
  launched.ssh.stream.end().resume();
  const ending = await withTimeout(launched.ssh.ended, limit);
  launched.ssh.kill();
  return complaintsIn(ending?.lines ?? []) ?? "";
}

function unavailable(why: string, need: UrlError | undefined): UrlError {
  if (!need)
    return new UrlError("Unsupported", `the setting sftp.transport=system needs the program ssh, which ${why}`);
  return amendError(need, { message: `${reasonFor(need)}; the system's ssh could try, but it ${why}` });
}
