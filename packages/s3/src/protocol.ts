import type { HttpResponse } from "urlop/net";
import {
  type AcceptRequest,
  amendError,
  type GetRequest,
  hasCode,
  ignoreErrors,
  type ListRequest,
  type NetworkProtocol,
  type OfferRequest,
  type ProtocolRequest,
  type PutReceipt,
  type PutRequest,
  type RemoveRequest,
  type RenameRequest,
  readHttpRange,
  type StatRequest,
  UrlError,
  type UrlInfo,
  withHeartbeat,
} from "urlop/plugin";
import { Bucket, keyOf } from "./bucket.ts";
import { copy } from "./copy.ts";
import type { Call } from "./handler.ts";
import { listDirectory, listKeys } from "./list.ts";
import type { S3Context } from "./manifest.ts";
import { loadSdk } from "./sdk.ts";
import { upload } from "./upload.ts";

/** The MD5 of no bytes. */
const EMPTY_MD5 = "1B2M2Y8AsgTpgAmY7PhCfg==";

interface Offer {
  /** Equal for two buckets that the same credentials reach on the same service. */
  account: string;
  bucket: string;
  key: string;
}

const prefixOf = (path: string): string => (path === "/" ? "" : `${keyOf(path)}/`);
const callFor = ({ signal, heartbeat }: ProtocolRequest): Call => ({ signal, heartbeat });
const notFound = (): UrlError => new UrlError("NotFound", "no such file or directory");

/** Loads the AWS SDK, and gives the factory for `s3:`. */
export async function loadS3Protocol(): Promise<(context: S3Context) => NetworkProtocol> {
  const sdk = await loadSdk();
  return (context) => new S3Protocol(new Bucket(sdk, context));
}

class S3Protocol implements NetworkProtocol {
  readonly #bucket: Bucket;

  constructor(bucket: Bucket) {
    this.#bucket = bucket;
  }

  close(): Promise<void> {
    return this.#bucket.close();
  }

  operationListChildren(request: ListRequest): AsyncGenerator<UrlInfo> {
    return listDirectory(this.#bucket, prefixOf(request.path), callFor(request));
  }

  async operationStat(request: StatRequest): Promise<UrlInfo> {
    const { path, expectsDirectory } = request;
    const asFile = async (): Promise<UrlInfo | undefined> =>
      path === "/" ? undefined : this.#bucket.head(keyOf(path), request);
    const asDirectory = async (): Promise<UrlInfo | undefined> =>
      (await this.#firstKeys(request, 1)).length > 0 || path === "/" ? { name: "", type: "directory" } : undefined;
    const [first, second] = expectsDirectory ? [asDirectory, asFile] : [asFile, asDirectory];
    // A policy may allow access only below a prefix. A refused HEAD has no body to give the reason, while a refused
    // listing does.
    const found = await first().then(
      (info) => info ?? second(),
      async (error: unknown) =>
        (hasCode(error, "PermissionDenied", "Failed") && !error.temporary && (await second())) || Promise.reject(error),
    );
    if (!found) throw notFound();
    return found;
  }

  operationGet(request: GetRequest): AsyncGenerator<Uint8Array> {
    const bucket = this.#bucket;
    return readHttpRange(request, async (Range) => {
      if (request.path === "/") throw new UrlError("Failed", "is a directory");
      const input = { Bucket: bucket.name, Key: keyOf(request.path), Range };
      const call: Call = { ...callFor(request), streams: true };
      await bucket
        .send(call, (s3, options) => s3.getObject(input, options))
        .catch(async (error: unknown) => {
          if (call.response?.status === 416) return;
          await call.response?.discard();
          throw error;
        });
      const response = call.response as HttpResponse;
      if (
        /^(httpd\/unix|application\/x)-directory/.test(response.headers.get("content-type") ?? "") &&
        !request.expected
      ) {
        await response.discard();
        throw new UrlError("Failed", "is a directory");
      }
      // An object never changes under a reader, so its time is the same at the end.
      const { modified } = response.describeFile();
      if (modified) request.announceModified?.(modified);
      return response;
    });
  }

  operationPut(request: PutRequest): Promise<PutReceipt> {
    if (request.path === "/") throw new UrlError("AlreadyExists", "is a bucket, and cannot be replaced with a file");
    return upload(this.#bucket, request);
  }

  /** Makes a bucket, or the empty object that marks a directory. */
  async operationMkDir(request: ProtocolRequest): Promise<void> {
    const [bucket, call] = [this.#bucket, callFor(request)];
    const Bucket = bucket.name;
    if (await this.operationStat(request).catch(ignoreErrors("NotFound", "PermissionDenied")))
      throw new UrlError("AlreadyExists", "already exists");
    const marker = { Bucket, Key: prefixOf(request.path), Body: new Uint8Array(), ContentMD5: EMPTY_MD5 };
    if (request.path === "/") await bucket.send(call, (s3, options) => s3.createBucket({ Bucket }, options));
    else await bucket.send(call, (s3, options) => s3.putObject(marker, options));
  }

  async operationRemove(request: RemoveRequest): Promise<void> {
    const { path } = request;
    const bucket = this.#bucket;
    // S3 reports success for a key that is not there.
    const type = request.type ?? (await this.operationStat(request)).type;
    if (type !== "directory") return this.#delete(keyOf(path), request);
    const keys = await this.#firstKeys(request, 2);
    if (keys.some((key) => key !== prefixOf(path))) throw new UrlError("NotEmpty", "the directory is not empty");
    if (path === "/")
      await bucket.send(callFor(request), (s3, options) => s3.deleteBucket({ Bucket: bucket.name }, options));
    else if (keys.length > 0) await this.#delete(prefixOf(path), request);
  }

  /** Copies the object and then deletes it, so it works only for a file. */
  async operationRename(request: RenameRequest): Promise<void> {
    const bucket = this.#bucket;
    const [key, to] = [keyOf(request.path), keyOf(request.to)];
    const info = request.type === "directory" ? undefined : await this.operationStat(request);
    if (info?.type !== "file")
      throw new UrlError("Unsupported", "S3 cannot rename a directory; move takes it a file at a time");
    await copy(bucket, { ...info, bucket: bucket.name, key }, to, request);
    if ((await bucket.head(to, request))?.size !== info.size)
      throw new UrlError("Integrity", "the copy under the new name is not whole, so the old one was kept");
    if ((await bucket.head(key, request))?.version !== info.version)
      throw new UrlError("Integrity", "it changed after it was copied, so it was not removed");
    await this.#delete(key, request);
  }

  operationOffer({ path, use, heartbeat }: OfferRequest): Promise<unknown> {
    const offer: Offer = { account: this.#account, bucket: this.#bucket.name, key: keyOf(path) };
    return withHeartbeat(use(offer), { heartbeat });
  }

  async operationAccept(request: AcceptRequest): Promise<void> {
    const offer = request.offer as Offer;
    if (offer.account !== this.#account) throw new UrlError("Unsupported", "the source is on another service");
    try {
      await copy(
        this.#bucket,
        { ...request.expected, ...offer },
        keyOf(request.path),
        request,
        request.announceProgress,
      );
    } catch (error) {
      // The caller falls back to streaming, which either works or reports the real error.
      const isRefused = hasCode(error, "Failed", "PermissionDenied", "NotFound") && !error.temporary;
      throw isRefused ? amendError(error, { code: "Unsupported" }) : error;
    }
  }

  get #account(): string {
    const { settings, credentials } = this.#bucket.context;
    return JSON.stringify([
      settings["s3.endpoint"],
      settings["s3.profile"],
      settings["s3.anonymous"],
      credentials.user,
    ]);
  }

  async #firstKeys(request: ProtocolRequest, count: number): Promise<string[]> {
    const keys: string[] = [];
    for await (const { key } of listKeys(this.#bucket, prefixOf(request.path), callFor(request), count)) {
      if (keys.push(key) === count) break;
    }
    return keys;
  }

  async #delete(Key: string, request: ProtocolRequest): Promise<void> {
    const Bucket = this.#bucket.name;
    await this.#bucket.send(callFor(request), (s3, options) => s3.deleteObject({ Bucket, Key }, options));
  }
}
