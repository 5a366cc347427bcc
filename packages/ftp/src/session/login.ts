import { type Credentials, UrlError } from "urlop/plugin";
import { replyDetail } from "../refusal.ts";
import { type FtpReply, isSuccess } from "../reply.ts";
import { hostAndPort } from "./address.ts";
import { checkArgument } from "./control-connection.ts";
import type { Command, Session } from "./session.ts";
import { asksForTls, withTlsAdvice } from "./wrong-scheme.ts";

export interface Login extends Credentials {
  account?: string;
}

/** Rejects a login that FTP cannot carry, before any part of it is sent. */
export function checkLogin({ user = "", password = "", account = "" }: Login): void {
  checkArgument(user, "a user");
  checkArgument(password, "a password");
  checkArgument(account, "an account");
}

/** Logs in, anonymously if there is no user, and readies the session for work. */
export async function login(session: Session, given: Login): Promise<FtpReply> {
  return (await loginAnd(session, given, async () => {}))[0];
}

/**
 * Logs in, and then runs `next`. On a well-known server it is all pipelined, so `next` must be harmless if the login
 * fails.
 */
export function loginAnd<T>(session: Session, given: Login, next: () => Promise<T>): Promise<[FtpReply, T]> {
  return sendLogin(session, given, next).catch((error: unknown) => {
    throw error instanceof UrlError ? withTlsAdvice(session, error) : error;
  });
}

async function sendLogin<T>(session: Session, given: Login, next: () => Promise<T>): Promise<[FtpReply, T]> {
  const { ftpProxy, host, port } = session.route;
  const user = given.user ?? "anonymous";
  const password = given.password ?? (/^(anonymous|ftp)$/i.test(user) ? "anonymous@" : undefined);
  const account = given.account ?? session.options.account;
  checkLogin({ user, password, account });
  if (ftpProxy?.user !== undefined) await authenticate(session, ftpProxy, "the proxy");
  const name = ftpProxy ? `${user}@${port === 21 ? host : hostAndPort(host, port)}` : user;
  const { profile, controls } = session;
  if (account !== undefined || !profile.isWellKnown || !session.pipelines || controls.keepsSession) {
    const reply = await authenticate(session, { user: name, password, account }, "the server");
    session.isLoggedIn = true;
    await negotiateFeatures(session);
    await protect(session);
    return [reply, await next()];
  }
  const userReply = session.send("USER", name);
  // A server that wants TLS says so in answer to USER, and must not be sent the password in the clear.
  const isPasswordSafe = session.isSecure || given.password === undefined || profile.confirmed.has("USER");
  if (!isPasswordSafe && (await userReply).code >= 400)
    throw loginFailure(await userReply, { user, password }, "the server");
  const replies = Promise.all([userReply, session.send("PASS", password ?? "")]);
  const rest = Promise.all([negotiateFeatures(session), protect(session), next()]);
  rest.catch(() => {});
  replies.catch(() => {});
  const reply = (await userReply).code === 331 ? (await replies)[1] : await userReply;
  if (!isSuccess(reply)) throw loginFailure(reply, { user, password }, "the server");
  session.isLoggedIn = true;
  profile.confirmed.add("USER");
  return [reply, (await rest)[2]];
}

async function authenticate(session: Session, { user, password, account }: Login, peer: string): Promise<FtpReply> {
  let reply = await session.send("USER", user);
  if (reply.code === 331) reply = await session.send("PASS", password ?? "");
  if (account !== undefined && (reply.code === 332 || isSuccess(reply))) {
    const answer = await session.send("ACCT", account);
    if (reply.code === 332 || answer.code === 530) reply = answer;
  }
  if (isSuccess(reply)) return reply;
  throw loginFailure(reply, { user, password }, peer);
}

function loginFailure(reply: FtpReply, { user, password }: Login, peer: string): UrlError {
  const detail = replyDetail(reply);
  const isFull =
    /maximum number of (clients|connections|users|hosts)|too many (conn|users|clients|sessions)|connection limit/i.test(
      reply.text,
    );
  // 430 means a wrong password, although 4xx replies are otherwise temporary.
  if (
    isFull ||
    (reply.code >= 400 && reply.code < 500 && reply.code !== 430 && !/password|incorrect/i.test(reply.text))
  ) {
    return new UrlError("Connection", `${peer} cannot take a login now`, { detail, temporary: true });
  }
  return new UrlError("LoginIncorrect", `${peer} refused the login as ${user}${hintFor(reply, password)}`, {
    detail,
  });
}

function hintFor({ code, text }: FtpReply, password: string | undefined): string {
  if (code === 332) return "; it wants an account, which the setting ftp.account gives";
  return password === undefined && !asksForTls(text) ? "; no password was given" : "";
}

/** Sends FEAT, TYPE and OPTS. They follow the login, since some servers hang up if they come before it. */
async function negotiateFeatures(session: Session): Promise<void> {
  const { profile, charset, controlConnection } = session;
  const commands: Command[] = [["FEAT"], ["TYPE", "I"], ["OPTS", charset.isUtf8 ? "UTF8 ON" : "UTF8 OFF"]];
  const replies = await session.sendAllOptional(commands);
  const [features, type] = replies;
  if (features && isSuccess(features))
    session.features = features.text
      .toUpperCase()
      .split("\n")
      .map((line) => line.trim());
  profile.needsPret ||= session.hasFeature("PRET");
  session.type = type && isSuccess(type) ? "binary" : undefined;
  if (!session.route.ftpProxy) for (const reply of replies) profile.detectSoftware(reply?.text ?? "");
  controlConnection.doublesIac = profile.software === "proftpd";
}

async function protect(session: Session): Promise<void> {
  if (session.isSecure) await session.protectData(!session.options.clearData);
}
