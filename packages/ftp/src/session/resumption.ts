import { UrlError } from "urlop/plugin";
import { replyDetail } from "../refusal.ts";
import type { FtpReply } from "../reply.ts";

/** vsftpd and FileZilla Server name the reason. ProFTPD says only that the data connection is not permitted. */
const WANTS_RESUMPTION = /reuse|resum|data connection: operation not permitted/i;

/** The error for a refused TLS data connection, if the cause is a runtime that cannot resume the control session. */
export function cannotResume(reply: FtpReply): UrlError | undefined {
  const runtime = process.versions.bun ? "Bun" : process.versions.deno && "Deno";
  if (!runtime || ![425, 450, 522].includes(reply.code) || !WANTS_RESUMPTION.test(reply.text)) return undefined;
  return new UrlError(
    "Unsupported",
    `the server wants the data connection to resume the TLS session, which ${runtime} cannot do; use Node, or have the server stop requiring it`,
    { detail: replyDetail(reply) },
  );
}
