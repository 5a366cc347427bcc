import { map, type Observable } from "rxjs";
import { copy, type UrlError, UrlOperator } from "urlop";
import { FtpClient } from "urlop/ftp";
import { dial } from "urlop/net";
import { definePlugin, type UrlError as PluginError } from "urlop/plugin";
import { JobQueue } from "urlop/queue";
import { startSftpStub } from "urlop/sftp-stub";
import { faultLayer } from "urlop/testkit";

export const types: Observable<string> = copy("a", "b").pipe(map(({ type }) => type));
export const bytes: PromiseLike<Uint8Array> = new UrlOperator("a").get("b");
export const same = (error: PluginError): UrlError => error;
// @ts-expect-error Each entry's types must be real ones, and not any.
export const ftp: number = FtpClient;
// @ts-expect-error
export const net: number = dial;
// @ts-expect-error
export const plugin: number = definePlugin;
// @ts-expect-error
export const queue: number = JobQueue;
// @ts-expect-error
export const stub: number = startSftpStub;
// @ts-expect-error
export const kit: number = faultLayer;
