import { type Credentials, UrlError } from "@urlop/core";
import { hostAndPort } from "@urlop/net";
import { wordsOf } from "../refusal.ts";
import { type FtpReply, isDone } from "../reply.ts";
import { checkArgument } from "./control.ts";
import type { Command, Session } from "./session.ts";

export interface Login extends Credentials {
  account?: string;
}

/** Refuses a login that cannot be sent, before anything is. */
export function checkLogin({ user = "", password = "", account = "" }: Login): void {
  checkArgument(user, "a user");
  checkArgument(password, "a password");
  checkArgument(account, "an account");
}

/** Logs in, anonymously if there is no user, and readies the session for work. */
export async function login(session: Session, given: Login): Promise<FtpReply> {
  return (await loginAnd(session, given, async () => {}))[0];
}

/** As {@link login}, and then does `next`, which must be harmless: on a well-known server it all goes in one packet. */
export async function loginAnd<T>(session: Session, given: Login, next: () => Promise<T>): Promise<[FtpReply, T]> {
  const { ftpProxy, host, port } = session.route;
  const user = given.user ?? "anonymous";
  const password = given.password ?? (/^(anonymous|ftp)$/i.test(user) ? "anonymous@" : undefined);
  const account = given.account ?? session.options.account;
  checkLogin({ user, password, account });
  if (ftpProxy?.user !== undefined) await identify(session, ftpProxy, "the proxy");
  const name = ftpProxy ? `${user}@${port === 21 ? host : hostAndPort(host, port)}` : user;
  const { habits, job } = session;
  if (account !== undefined || !habits.isWellKnown || !session.pipelines || job.keepsSession) {
    const reply = await identify(session, { user: name, password, account }, "the server");
    await prepare(session);
    await protect(session);
    return [reply, await next()];
  }
  const greeted = session.send("USER", name);
  // A server that wants TLS says so in answer to USER, and must not be sent the password in the clear.
  const isPasswordSafe = session.isSecure || given.password === undefined || habits.proven.has("USER");
  if (!isPasswordSafe && (await greeted).code >= 400)
    throw loginFailure(session, await greeted, { user, password }, "the server");
  const replies = Promise.all([greeted, session.send("PASS", password ?? "")]);
  const rest = Promise.all([prepare(session), protect(session), next()]);
  rest.catch(() => {});
  replies.catch(() => {});
  const reply = (await greeted).code === 331 ? (await replies)[1] : await greeted;
  if (!isDone(reply)) throw loginFailure(session, reply, { user, password }, "the server");
  habits.proven.add("USER");
  return [reply, (await rest)[2]];
}

async function identify(session: Session, { user, password, account }: Login, whom: string): Promise<FtpReply> {
  let reply = await session.send("USER", user);
  if (reply.code === 331) reply = await session.send("PASS", password ?? "");
  if (account !== undefined && (reply.code === 332 || isDone(reply))) {
    const answer = await session.send("ACCT", account);
    if (reply.code === 332 || answer.code === 530) reply = answer;
  }
  if (isDone(reply)) return reply;
  throw loginFailure(session, reply, { user, password }, whom);
}

function loginFailure(session: Session, reply: FtpReply, { user, password }: Login, whom: string): UrlError {
  const detail = wordsOf(reply);
  const isFull =
    /maximum number of (clients|connections|users|hosts)|too many (conn|users|clients|sessions)|connection limit/i.test(
      reply.text,
    );
  // 430 is a wrong password, although its class says "try again".
  if (
    isFull ||
    (reply.code >= 400 && reply.code < 500 && reply.code !== 430 && !/password|incorrect/i.test(reply.text))
  ) {
    return new UrlError("Connection", `${whom} cannot take a login now`, { detail, temporary: true });
  }
  return new UrlError("LoginIncorrect", `${whom} refused the login as ${user}${hintFor(session, reply, password)}`, {
    detail,
  });
}

function hintFor(session: Session, { code, text }: FtpReply, password: string | undefined): string {
  if (code === 332) return "; it wants an account, which the setting ftp.account gives";
  if (!session.isSecure && /\b(TLS|SSL)|encrypt/i.test(text)) return "; it wants TLS, so use ftpes: in place of ftp:";
  return password === undefined ? "; no password was given" : "";
}

/** Optional commands go only after the login, since some servers hang up on them before it. */
async function prepare(session: Session): Promise<void> {
  const { habits, charset, control } = session;
  const commands: Command[] = [["FEAT"], ["TYPE", "I"], ["OPTS", charset.isUtf8 ? "UTF8 ON" : "UTF8 OFF"]];
  const replies = await session.attemptAll(commands);
  const [features, type] = replies;
  if (features && isDone(features))
    session.features = features.text
      .toUpperCase()
      .split("\n")
      .map((line) => line.trim());
  session.type = type && isDone(type) ? "binary" : undefined;
  if (!session.route.ftpProxy) for (const reply of replies) habits.recognise(reply?.text ?? "");
  control.doublesIac = habits.make === "proftpd";
}

async function protect(session: Session): Promise<void> {
  if (session.isSecure) await session.protectData(!session.options.clearData);
}
