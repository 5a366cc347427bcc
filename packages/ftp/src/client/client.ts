import type { Writable } from "node:stream";
import {
  checkAttributes,
  type Operation,
  type PutData,
  type RecursiveOptions,
  type SignalOptions,
  Upload,
  UrlError,
  type UrlInfo,
} from "@urlop/core";
import { refusal, replyDetail } from "../refusal.ts";
import type { FtpReply } from "../reply.ts";
import { chmod, setModifiedTime, sizeIn } from "../session/attributes.ts";
import { checkArgument } from "../session/control-connection.ts";
import type { Command } from "../session/session.ts";
import { findModified, findZoneOfFile } from "../session/time-zone.ts";
import { FtpClientBase } from "./client-base.ts";
import { type FtpTransferOptions, put } from "./contents.ts";
import { list, nameList, orNotFound, rawList, workingDirectory, zoneSource } from "./directories.ts";
import { queueFxp } from "./fxp.ts";
import { get } from "./get.ts";
import { checkOptionNames, isRecursive } from "./option-checks.ts";
import type { CommandPlan } from "./queue.ts";
import { removeTree } from "./remove-tree.ts";
import { putResuming } from "./resume-put.ts";
import { UploadStream } from "./upload-stream.ts";

/** One FTP connection, driven command by command. Each is queued at once, and paths are the server's own. */
export class FtpClient extends FtpClientBase {
  /** Lists a directory, by default the working one, dotfiles included. */
  list(path?: string, { signal }: SignalOptions = {}): Operation<UrlInfo[]> {
    return this.queue.add({
      type: "list",
      subject: path,
      signal,
      readOnly: true,
      work: (context) => list(this.connection, context, path),
    });
  }

  /** The names alone, by NLST. */
  nameList(path?: string, { signal }: SignalOptions = {}): Operation<string[]> {
    return this.queue.add({
      type: "nameList",
      subject: path,
      signal,
      readOnly: true,
      work: (context) => nameList(this.connection, context, path),
    });
  }

  /** The text of LIST, as the server sent it. What is not a directory, such as `-la` or `*.csv`, becomes LIST's argument. */
  rawList(path?: string, { signal }: SignalOptions = {}): Operation<string> {
    return this.queue.add({
      type: "rawList",
      subject: path,
      signal,
      readOnly: true,
      work: (context) => rawList(this.connection, context, path),
    });
  }

  /** Changes the working directory, and gives the new one. */
  cd(path: string, options?: SignalOptions): Operation<string> {
    return this.#changeDirectory("cd", ["CWD", path], options);
  }

  cdUp(options?: SignalOptions): Operation<string> {
    return this.#changeDirectory("cdUp", ["CDUP"], options);
  }

  pwd(options?: SignalOptions): Operation<string> {
    return this.command({ type: "pwd", readOnly: true, ...options }, workingDirectory);
  }

  /** Fetches a file into memory, up to the `getLimit` setting. */
  get(path: string, options?: FtpTransferOptions): Operation<Uint8Array>;
  /** Fetches a file of any size into a stream, and gives the number of bytes. It ends the stream, or on failure destroys it. */
  get(path: string, to: Writable, options?: FtpTransferOptions): Operation<number>;
  get(
    path: string,
    second?: Writable | FtpTransferOptions,
    third?: FtpTransferOptions,
  ): Operation<Uint8Array | number> {
    const sink = typeof Object(second).write === "function" ? (second as Writable).on("error", () => {}) : undefined;
    const options = (sink ? third : (second as FtpTransferOptions | undefined)) ?? {};
    return this.#queueDataTransfer({
      type: "get",
      subject: path,
      signal: options.signal,
      readOnly: !sink,
      work: (context) => get(this.connection, context, path, sink, options),
      count: (result) => (typeof result === "number" ? result : result.length),
      dispose: () => sink?.writableEnded || sink === process.stdout || sink === process.stderr || sink?.destroy(),
    });
  }

  /**
   * Stores a file directly under its name, with no temporary file. With an offset, `data` holds the bytes from there
   * on.
   */
  put(path: string, data: PutData, options: FtpTransferOptions = {}): Operation<void> {
    return this.#store("put", path, data, options);
  }

  /** Adds to the end of a file, or creates it. */
  append(path: string, data: PutData, options: Omit<FtpTransferOptions, "offset"> = {}): Operation<void> {
    return this.#store("append", path, data, options);
  }

  /**
   * A stream that stores a file, as `put` does, or as `append` does. It finishes once the server has confirmed the file.
   * Later commands wait until it has ended or been destroyed.
   */
  write(path: string, options: FtpTransferOptions & { append?: boolean } = {}): Writable {
    checkOptionNames(options, ["append", "offset", "resume", "type", "signal"]);
    const stream = new UploadStream(() => {
      this.queue.cancel(operation);
      return operation.finished;
    });
    const onEnded = ({ error }: Operation): boolean => {
      stream.settle(error);
      return true;
    };
    const operation = this.#store(options.append ? "append" : "put", path, stream.chunks, options, {
      type: "write",
      onEnded,
    });
    return stream;
  }

  /**
   * Has this client's server send a file straight to that of `target`. It takes a place in both
   * queues. The file gets its name only once it is whole.
   */
  fxp(path: string, target: FtpClient, targetPath: string = path, options: SignalOptions = {}): Operation<void> {
    const other =
      target instanceof FtpClient
        ? { queue: target.queue, connection: target.connection, path: targetPath }
        : undefined;
    return queueFxp({ queue: this.queue, connection: this.connection, path }, other, options);
  }

  /** Removes a file, or with `recursive` also a directory and all that it holds. No link is followed. */
  remove(path: string, options?: RecursiveOptions): Operation<void> {
    return this.command({ type: "remove", subject: path, signal: options?.signal }, async (session) => {
      if (isRecursive(options)) await removeTree(this.connection, session, path, "anything");
      else await session.require("DELE", path).catch(orNotFound);
    });
  }

  mkdir(path: string, options?: SignalOptions): Operation<void> {
    return this.command(
      { type: "mkdir", subject: path, ...options },
      async (session) => void (await session.require("MKD", path)),
    );
  }

  /** Removes an empty directory, or with `recursive` any directory. */
  rmdir(path: string, options?: RecursiveOptions): Operation<void> {
    return this.command({ type: "rmdir", subject: path, signal: options?.signal }, async (session) => {
      if (isRecursive(options)) await removeTree(this.connection, session, path, "directory");
      else await session.require("RMD", path);
    });
  }

  rename(from: string, to: string, options?: SignalOptions): Operation<void> {
    return this.command({ type: "rename", subject: from, ...options }, async (session) => {
      checkArgument(to);
      const ready = await session.send("RNFR", from);
      if (ready.code >= 400) orNotFound(refusal(ready, "RNFR", from));
      await session.require("RNTO", to);
    });
  }

  /** A file's size in bytes. */
  size(path: string, options?: SignalOptions): Operation<number> {
    return this.command({ type: "size", subject: path, readOnly: true, ...options }, async (session) => {
      await session.useType("binary");
      const reply = await session.require("SIZE", path).catch(orNotFound);
      return requireParsed(reply, sizeIn(reply));
    });
  }

  modifiedTime(path: string, options?: SignalOptions): Operation<Date> {
    return this.command({ type: "modifiedTime", subject: path, readOnly: true, ...options }, async (session) => {
      const reply = await session.require("MDTM", path).catch(orNotFound);
      return requireParsed(reply, await findModified(session, zoneSource(this.connection, session, path), reply));
    });
  }

  /** Sets a file's time, to the second. */
  setModifiedTime(path: string, time: Date, options?: SignalOptions): Operation<void> {
    return this.command({ type: "setModifiedTime", subject: path, ...options }, async (session) => {
      checkAttributes({ modified: time ?? new Date(Number.NaN) });
      await findZoneOfFile(session, zoneSource(this.connection, session, path), path);
      return setModifiedTime(session, path, time);
    });
  }

  /** Sets Unix mode bits, such as `0o644`. */
  chmod(path: string, mode: number, options?: SignalOptions): Operation<void> {
    return this.command({ type: "chmod", subject: path, ...options }, (session) => {
      checkAttributes({ permissions: mode ?? -1 });
      return chmod(session, path, mode);
    });
  }

  /** Sends a SITE command. Unlike `rawCommand`, it fails on a negative reply. */
  site(command: string, options?: SignalOptions): Operation<FtpReply> {
    return this.command({ type: "site", ...options }, (session) => session.require("SITE", command));
  }

  /** What the server answers to SYST. */
  system(options?: SignalOptions): Operation<string> {
    return this.command(
      { type: "system", readOnly: true, ...options },
      async (session) => (await session.require("SYST")).text,
    );
  }

  /** Sends any command that needs no data connection. Its reply is the result, a 4xx or 5xx too. */
  rawCommand(command: string, options?: SignalOptions): Operation<FtpReply> {
    const onDone = (reply: FtpReply): unknown => this.broadcast.send("rawCommandReply", reply);
    return this.command({ type: "rawCommand", onDone, ...options }, (session) => session.sendRaw(command));
  }

  #changeDirectory(type: string, command: Command, options?: SignalOptions): Operation<string> {
    const onDone = (directory: string): unknown => this.broadcast.send("changedDirectory", directory);
    return this.command({ type, subject: command[1], onDone, ...options }, async (session) => {
      await session.require(...command).catch(orNotFound);
      return workingDirectory(session);
    });
  }

  #store(
    type: "put" | "append",
    path: string,
    data: PutData,
    options: FtpTransferOptions,
    more: Partial<CommandPlan<void>> = {},
  ): Operation<void> {
    const upload = new Upload(data);
    const transfer = { ...options, append: type === "append" };
    return this.#queueDataTransfer({
      type,
      subject: path,
      signal: options.signal,
      work: (context) =>
        options.resume
          ? putResuming(this.connection, context, path, upload, transfer)
          : put(context, path, upload, transfer),
      count: () => upload.bytesDone,
      dispose: () => void upload.dispose(),
      ...more,
    });
  }

  #queueDataTransfer<T>({ count, work, ...plan }: CommandPlan<T> & { count(result: T): number }): Operation<T> {
    let startedAt = 0;
    return this.queue.add({
      ...plan,
      work(context) {
        startedAt = performance.now();
        return work(context);
      },
      onDone: (result, operation) => {
        const [bytes, time] = [count(result), performance.now() - startedAt];
        this.broadcast.send("transferComplete", { operation, bytes, time, rate: (bytes * 1000) / time });
      },
    });
  }
}

function requireParsed<T>(reply: FtpReply, fact: T | undefined): T {
  if (fact === undefined)
    throw new UrlError("Parse", "the server's answer was not understood", { detail: replyDetail(reply) });
  return fact;
}
