import { addAbortListener } from "node:events";
import type { Socket } from "node:net";
import { amendError, toUrlError, type UrlError } from "urlop/plugin";
import type { Hop } from "../config/hop.ts";
import type { SftpContext } from "../manifest.ts";
import { givenIdentities, identitiesFor } from "../ssh/identities.ts";
import { wrongPassphrase } from "../ssh/refusals.ts";
import { Secrets } from "../ssh/secrets.ts";
import { Askpass, askUser } from "./askpass.ts";
import { Callbacks } from "./callbacks.ts";
import { type Remote, STEP_VARIABLE, sshArguments, sshEnvironment } from "./command.ts";
import { complaintsIn, failureOf } from "./failure.ts";
import { PrivateFolder } from "./folder.ts";
import { Janitor } from "./janitor.ts";
import type { LoginStep } from "./login-step.ts";
import { dialForSsh } from "./network.ts";
import { SshProcess } from "./process.ts";
import { shellLine } from "./quoting.ts";

/** An ssh that is logging in. */
export interface Launched {
  ssh: SshProcess;
  /** Waits for ssh's end, and gives the error that stands for. */
  whyEnded(): Promise<UrlError>;
}

/** Starts ssh along a route, and answers its questions. `signal` ends it until the server has sent data. */
export async function launchSsh(
  route: readonly Hop[],
  remote: Remote,
  context: SftpContext,
  signal: AbortSignal,
): Promise<Launched> {
  const steps = await loginSteps(route, context, signal);
  const askers = steps.map((step) => new Askpass(step));
  const folder = await PrivateFolder.make();
  const janitor = new Janitor(folder);
  let connection: Socket | undefined;
  let started: SshProcess | undefined;
  let failure: UrlError | undefined;
  const fail = (error: unknown): void => {
    failure ??= toUrlError(error);
    started?.kill();
  };
  const stopping = addAbortListener(signal, () => fail(signal.reason));
  const release = (): void => {
    stopping[Symbol.dispose]();
    connection?.destroy();
    janitor.clear();
  };

  try {
    const callbacks = new Callbacks(folder, fail);
    const env = sshEnvironment(await askpassScript(askers, callbacks, context), steps.length - 1);
    connection = await dialForSsh(route[0] as Hop, context, signal);
    const words = await sshArguments(steps, remote, callbacks, connection, signal);
    signal.throwIfAborted();
    started = await SshProcess.start(words, env, janitor, (line) => logLine(line, context));
  } catch (error) {
    release();
    throw error;
  }
  const ssh = started;
  connection?.unref();
  if (failure) ssh.kill();
  void ssh.loggedIn.then(() => {
    stopping[Symbol.dispose]();
    folder.remove();
  });
  void ssh.ended.then(release);

  async function whyEnded(): Promise<UrlError> {
    const ending = await ssh.ended;
    const sentPassword = askers.some((each) => each.hasSentPassword);
    const error = failure ?? failureOf(ending, steps.length, sentPassword);
    if (error.code !== "LoginIncorrect") return error;
    const locked = steps.flatMap(({ lockedKeys }) => [...lockedKeys].map((name) => wrongPassphrase(name).message));
    return amendError(error, {
      message: [error.message, ...new Set(locked)].join("; "),
      detail: failure ? complaintsIn([...ending.lines, failure.detail ?? ""]) : error.detail,
    });
  }
  return { ssh, whyEnded };
}

async function loginSteps(route: readonly Hop[], context: SftpContext, signal: AbortSignal): Promise<LoginStep[]> {
  const { settings, log } = context;
  const given = await givenIdentities(settings);
  const skip = (name: string, why: string): void => log("info", `not offering ${name}, which ${why}`);
  return Promise.all(
    route.map(async (hop) => {
      const isTarget = hop === route.at(-1);
      const identities = await identitiesFor(hop, settings, given, skip);
      const secrets = new Secrets(hop, context, isTarget, signal);
      return { hop, isTarget, context, identities, secrets, lockedKeys: new Set<string>() };
    }),
  );
}

async function askpassScript(askers: Askpass[], callbacks: Callbacks, context: SftpContext): Promise<string> {
  const ask = await callbacks.answering("ask", ([step, kind = "", question = ""]) => {
    const asker = step ? askers[Number(step)] : undefined;
    return asker ? asker.answer(question, kind) : askUser(question, kind, context);
  });
  return callbacks.folder.writeScript(
    "askpass",
    `exec ${shellLine(ask)} "$${STEP_VARIABLE}" "$SSH_ASKPASS_PROMPT" "$1"`,
  );
}

function logLine(line: string, { log }: SftpContext): void {
  // With StrictHostKeyChecking no, this is all that tells of a changed key.
  log(/^\w[\w/ -]* is disabled to avoid man-in-the-middle/.test(line) ? "error" : "info", `ssh: ${line}`);
}
