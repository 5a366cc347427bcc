import type { S3, S3ClientConfig } from "@aws-sdk/client-s3";
import type { HttpResponse } from "urlop/net";
import { amendError, encodeName, ignoreErrors, policyOf, UrlError, type UrlInfo } from "urlop/plugin";
import { fromSdkError } from "./errors.ts";
import { type Call, type RequestControls, requestHandler } from "./handler.ts";
import type { S3Context } from "./manifest.ts";
import { retrying } from "./retry.ts";
import type { Sdk } from "./sdk.ts";

const MAX_KEY_LENGTH = 1024;

type Options = { abortSignal?: AbortSignal };
type Work<T> = (s3: S3, options: Options) => Promise<T>;

/** The state that all of a pool's instances for one bucket share. */
interface SharedState {
  /** A single provider, so that a role's credentials are fetched once. */
  credentials?: S3ClientConfig["credentials"];
  /** The configured region, or the one that the server has named instead. */
  region?: Promise<string>;
  hasResponded?: boolean;
  /** How many multipart uploads are running. They divide the `connections` limit between them. */
  uploads: number;
}

/** Keyed by the settings object, which is the same for all instances in a pool. */
const sharedStates = new WeakMap<object, SharedState>();

/** The object key for a path. Throws if S3 cannot store it. */
export function keyOf(path: string): string {
  const key = path.slice(1);
  if (/\p{Cs}/u.test(key)) throw new UrlError("Unsupported", "S3 takes only names that are valid UTF-8");
  if (encodeName(key).length > MAX_KEY_LENGTH)
    throw new UrlError("LimitExceeded", `a key can have at most ${MAX_KEY_LENGTH} bytes`);
  return key;
}

/** One instance's client for a bucket. */
export class Bucket {
  readonly name: string;
  readonly context: S3Context;
  readonly shared: SharedState;
  readonly #client: S3;
  #uploading: Promise<void> | undefined;

  constructor(sdk: Sdk, context: S3Context) {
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
    const shared = sharedStates.get(settings) ?? { uploads: 0 };
    sharedStates.set(settings, shared);
    this.shared = shared;

    const profile = settings["s3.profile"] || undefined;
    const policy = policyOf(settings);
    policy?.assertFromRegistry("s3.profile");
    const configured = async (): Promise<string> =>
      settings["s3.region"] || new sdk.S3({ profile }).config.region().catch(() => "us-east-1");
    const isAnonymous = settings["s3.anonymous"] === true;
    const { user: accessKeyId = isAnonymous ? "none" : undefined, password: secretAccessKey = "none" } = credentials;
    if (policy && accessKeyId === undefined && !profile) {
      const advice = "give a key in the URL, in the options user and password, or from the registry's credentials";
      throw new UrlError("LoginIncorrect", `under a policy, this machine's AWS credentials are not used; ${advice}`);
    }
    this.#client = new sdk.S3({
      // In the mode `auto` the SDK asks the instance metadata service, over a socket of its own.
      ...(policy && { defaultsMode: "legacy" }),
      profile,
      endpoint: settings["s3.endpoint"] || undefined,
      region: () => (shared.region ??= configured()),

      credentials: accessKeyId === undefined ? shared.credentials : { accessKeyId, secretAccessKey },
      ...(isAnonymous && { signer: { sign: async (request) => request } }),
      requestHandler: requestHandler(context) as S3ClientConfig["requestHandler"],
      maxAttempts: 1,
      // Many clones refuse the SDK's trailing checksums. Content-MD5 guards each upload instead.
      requestChecksumCalculation: "WHEN_REQUIRED",
      responseChecksumValidation: "WHEN_REQUIRED",
      logger: { debug() {}, info() {}, warn() {}, error() {} },
    });
    const { config } = this.#client;
    shared.credentials ??= config.credentials;
    // Custom endpoints default to path style. Only this hook sees one that the SDK found in the environment or its
    // config files.
    const locate = config.endpointProvider;
    config.endpointProvider = (given, more) => {
      const isPathStyle = settings["s3.pathStyle"] ?? (given.Endpoint !== undefined || given.ForcePathStyle);
      return locate({ ...given, ForcePathStyle: isPathStyle === true }, more);
    };
  }

  /**
   * Makes one SDK call, and repeats it once if the server names another region. `work` must pass `options` to the SDK.
   */
  async send<T>(call: Call, work: Work<T>): Promise<T> {
    const { shared } = this;
    for (let isMoved = false; ; isMoved = true) {
      call.signal.throwIfAborted();
      call.heartbeat?.();
      [call.response, call.isEmpty] = [undefined, false];
      const usedRegion = shared.region;
      try {
        return await work(this.#client, { call } as Options);
      } catch (thrown) {
        const { response } = call as Call;
        const region = response?.headers.get("x-amz-bucket-region") ?? "";
        if (isMoved || !/^[\w-]+$/.test(region) || region === (await (usedRegion ?? shared.region))) {
          const error = fromSdkError(thrown, response);
          // A host that has never responded is more likely mistyped than restarting.
          throw response || shared.hasResponded ? error : amendError(error, { temporary: false });
        }
        shared.region = Promise.resolve(region);
      } finally {
        shared.hasResponded ||= call.response !== undefined;
      }
    }
  }

  /** As {@link send}, but retries temporary errors. It is for steps that the framework's own retries cannot repeat. */
  sendWithRetry<T>(call: Call, work: Work<T>): Promise<T> {
    return this.retrying(call, () => this.send(call, work));
  }

  retrying<T>(call: Call, step: () => Promise<T>): Promise<T> {
    return retrying(step, call, this.context);
  }

  /** Counts a multipart upload as running, until the returned function is called. */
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

  /** Waits for a stopped multipart upload, which still needs a connection to send its abort. */
  async close(): Promise<void> {
    await this.#uploading;
  }

  /** Describes an object, if there is one. */
  async head(key: string, { signal, heartbeat }: RequestControls): Promise<UrlInfo | undefined> {
    const call: Call = { signal, heartbeat };
    const found = await this.sendWithRetry(call, (s3, options) =>
      s3.headObject({ Bucket: this.name, Key: key }, options),
    ).catch(ignoreErrors("NotFound"));
    return found && { name: "", type: "file", ...(call.response as HttpResponse).describeFile() };
  }
}
