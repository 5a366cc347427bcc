import type { S3, S3ClientConfig } from "@aws-sdk/client-s3";
import {
  amend,
  Backoff,
  encodeName,
  ignoring,
  type ProtocolContext,
  pulsing,
  UrlError,
  type UrlInfo,
} from "@urlop/core";
import { describeFile, HttpAgent, type HttpResponse } from "@urlop/net/http";
import { s3Failure } from "./failure.ts";
import { type Call, requestHandler } from "./handler.ts";
import type { Sdk } from "./sdk.ts";

const LONGEST_KEY = 1024;

type Options = { abortSignal?: AbortSignal };
type Work<T> = (s3: S3, options: Options) => Promise<T>;

/** What the connections to one bucket share. */
interface Shared {
  /** One provider, so that a role's keys are fetched once. */
  credentials?: S3ClientConfig["credentials"];
  /** As it was configured, or as the server has corrected it. */
  region?: Promise<string>;
  hasAnswered?: boolean;
  /** How many uploads in parts are running. They share the connections. */
  uploads: number;
}

/** The instances in one pool are given one settings object. */
const shares = new WeakMap<object, Shared>();

/** The key for a path. */
export function keyOf(path: string): string {
  const key = path.slice(1);
  if (/\p{Cs}/u.test(key)) throw new UrlError("Unsupported", "S3 takes only names that are valid UTF-8");
  if (encodeName(key).length > LONGEST_KEY)
    throw new UrlError("LimitExceeded", `a key can have at most ${LONGEST_KEY} bytes`);
  return key;
}

/** One instance's client for a bucket. */
export class Bucket {
  readonly name: string;
  readonly context: ProtocolContext;
  readonly agent: HttpAgent;
  readonly shared: Shared;
  readonly #client: S3;
  #uploading: Promise<void> | undefined;

  constructor(sdk: Sdk, context: ProtocolContext) {
    const { url, settings, credentials } = context;
    if (!url.hostname || url.port)
      throw new UrlError(
        "InvalidUrl",
        "invalid URL: write s3://bucket/key, and name a server with AWS_ENDPOINT_URL or s3.endpoint",
      );
    if (credentials.user !== undefined && credentials.password === undefined)
      throw new UrlError(
        "InvalidUrl",
        "invalid URL: it has an access key and no secret; AWS_PROFILE or s3.profile names a profile",
      );
    this.name = url.hostname;
    this.context = context;
    this.agent = new HttpAgent(context, () => true);
    const shared = shares.get(settings) ?? { uploads: 0 };
    shares.set(settings, shared);
    this.shared = shared;

    const profile = (settings["s3.profile"] as string) || undefined;
    const configured = async (): Promise<string> =>
      (settings["s3.region"] as string) || new sdk.S3({ profile }).config.region().catch(() => "us-east-1");
    const isAnonymous = settings["s3.anonymous"] === true;
    const { user: accessKeyId = isAnonymous ? "none" : undefined, password: secretAccessKey = "none" } = credentials;
    this.#client = new sdk.S3({
      profile,
      endpoint: (settings["s3.endpoint"] as string) || undefined,
      region: () => (shared.region ??= configured()),

      credentials: accessKeyId === undefined ? shared.credentials : { accessKeyId, secretAccessKey },
      ...(isAnonymous && { signer: { sign: async (request) => request } }),
      requestHandler: requestHandler(this.agent, context) as S3ClientConfig["requestHandler"],
      maxAttempts: 1,
      // Many clones refuse the SDK's trailing checksums. Content-MD5 guards each upload instead.
      requestChecksumCalculation: "WHEN_REQUIRED",
      responseChecksumValidation: "WHEN_REQUIRED",
      logger: { debug() {}, info() {}, warn() {}, error() {} },
    });
    const { config } = this.#client;
    shared.credentials ??= config.credentials;
    // Only here is it known whether the SDK has found a custom endpoint, in the environment or in its files.
    const locate = config.endpointProvider;
    config.endpointProvider = (given, more) => {
      const isPathStyle = settings["s3.pathStyle"] ?? (given.Endpoint !== undefined || given.ForcePathStyle);
      return locate({ ...given, ForcePathStyle: isPathStyle === true }, more);
    };
  }

  /** Makes one call to the SDK, which `work` must give the options that it is given. */
  async ask<T>(call: Call, work: Work<T>): Promise<T> {
    const { shared } = this;
    for (let isMoved = false; ; isMoved = true) {
      call.signal.throwIfAborted();
      call.heartbeat?.();
      [call.response, call.isBlank] = [undefined, false];
      const usedRegion = shared.region;
      try {
        return await work(this.#client, { call } as Options);
      } catch (thrown) {
        const { response } = call as Call;
        const region = response?.headers.get("x-amz-bucket-region") ?? "";
        if (isMoved || !/^[\w-]+$/.test(region) || region === (await (usedRegion ?? shared.region))) {
          const error = s3Failure(thrown, response);
          // A host that has never said a word is more likely mistyped than restarting.
          throw response || shared.hasAnswered ? error : amend(error, { temporary: false });
        }
        shared.region = Promise.resolve(region);
      } finally {
        shared.hasAnswered ||= call.response !== undefined;
      }
    }
  }

  /** As {@link ask}, but tries again after a passing fault. It is for steps that the retry layer cannot repeat. */
  insist<T>(call: Call, work: Work<T>): Promise<T> {
    return this.retrying(call, () => this.ask(call, work));
  }

  async retrying<T>({ signal, heartbeat }: Call, step: () => Promise<T>): Promise<T> {
    const { settings, log } = this.context;
    let backoff: Backoff | undefined;
    for (;;) {
      try {
        return await step();
      } catch (error) {
        backoff ??= new Backoff(settings.retryFor, signal, (note) => log("info", note));
        await pulsing(backoff.after(error), heartbeat, settings.timeout);
      }
    }
  }

  /** Counts an upload in parts as running, until the function that it returns is called. */
  beginUpload(): () => void {
    let end = (): void => {};
    this.#uploading = new Promise((resolve) => {
      end = resolve;
    });
    this.shared.uploads++;
    return () => {
      this.shared.uploads--;
      end();
    };
  }

  /** An upload that was stopped still needs a connection, to be aborted. */
  async close(): Promise<void> {
    await this.#uploading;
    this.agent.close();
  }

  /** Describes an object, if there is one. */
  async head(key: string, { signal, heartbeat }: Call): Promise<UrlInfo | undefined> {
    const call: Call = { signal, heartbeat };
    const found = await this.insist(call, (s3, options) =>
      s3.headObject({ Bucket: this.name, Key: key }, options),
    ).catch(ignoring("NotFound"));
    return found && { name: "", type: "file", ...describeFile(call.response as HttpResponse) };
  }
}
