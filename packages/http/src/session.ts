import { setTimeout as sleep } from "node:timers/promises";
import { type HttpBody, type HttpResponse, httpRequest } from "urlop/net";
import { type ProtocolRequest, UrlError } from "urlop/plugin";
import { type Address, addressOf, resolveRedirect } from "./address.ts";
import { assertReplayable } from "./body.ts";
import { userHeaders } from "./headers.ts";
import { type AuthMode, Login } from "./login/login.ts";
import type { HttpContext } from "./manifest.ts";
import { type ServerProfile, serverProfileOf } from "./server-profile.ts";

const MAX_REDIRECTS = 10;
const MAX_CHALLENGES = 2;
/** A 500 is more often permanent than temporary, so it gets only these two retries. */
const WAITS_AFTER_500_MS = [100, 400];
const DEFAULT_HEADERS = { "User-Agent": "urlop", Accept: "*/*", "Accept-Encoding": "identity" };

/** The parts of an operation's request that stop it and keep it from timing out. */
export type RequestControls = Pick<ProtocolRequest, "signal" | "heartbeat">;

/** The optional parts of a request. */
export interface SendOptions {
  headers?: Record<string, string>;
  body?: HttpBody;
  /** Do not send the request again if its response is lost. */
  once?: boolean;
  /** Called before the request is repeated after a 500. It throws to prevent that. */
  beforeRepeat?(response: HttpResponse): Promise<void>;
  /** Called before a redirect is followed. It throws to prevent that. */
  onRedirect?(to: Address): void;
}

/** The response at the end of any redirects, and the address that it came from. */
export interface FinalResponse {
  response: HttpResponse;
  address: Address;
  /** Each address that a redirect led to, in order. */
  redirects: Address[];
}

/** Sends requests to one server, handling authentication and redirects. */
export class Session {
  readonly context: HttpContext;
  readonly origin: string;
  readonly profile: ServerProfile;
  readonly login: Login;
  readonly #headers: Record<string, string>;

  constructor(context: HttpContext, defaultMode: AuthMode) {
    const { url, settings, credentials } = context;
    if (!url.hostname)
      throw new UrlError("InvalidUrl", `invalid URL: it has no host; write ${url.protocol}//host/path`);
    this.context = context;
    this.origin = new URL(`${url.protocol.endsWith("s:") ? "https" : "http"}://${url.host}`).origin;
    this.profile = serverProfileOf(context);
    this.#headers = userHeaders(settings);
    this.login = new Login(this.#headers.Authorization ? {} : credentials, settings["http.auth"] ?? defaultMode);
  }

  addressOf({ path, link }: Pick<ProtocolRequest, "path" | "link">): Address {
    return addressOf(this.origin, path, link);
  }

  /**
   * Sends a request, following redirects and responding to challenges. The method and the body stay the same
   * throughout.
   */
  async send(
    method: string,
    start: Address,
    controls: RequestControls,
    options: SendOptions = {},
  ): Promise<FinalResponse> {
    const { body } = options;
    const [headers, waits] = [{ ...options.headers }, [...WAITS_AFTER_500_MS]];
    const redirects: Address[] = [];
    let [address, challenges] = [start, 0];
    this.login.challenge ??= this.profile.challenge;
    for (;;) {
      const response = await this.#sendOnce(method, address, controls, { ...options, headers });
      const { status } = response;
      const location = response.headers.get("location");
      const isRedirect = [301, 302, 307, 308].includes(status) || (status === 303 && /^(GET|HEAD)$/.test(method));
      if (isRedirect && location !== undefined) {
        await response.discard();
        if (redirects.length === MAX_REDIRECTS)
          throw new UrlError("LimitExceeded", `more than ${MAX_REDIRECTS} redirects`);
        address = resolveRedirect(address, location);
        redirects.push(address);
        options.onRedirect?.(address);
      } else if (status === 401 && address.origin === this.origin) {
        await response.discard();
        this.#acceptChallenge(response, challenges++, body);
      } else if (status === 417 && headers.Expect) {
        await response.discard();
        delete headers.Expect;
        this.profile.refusesExpect = true;
      } else if (status === 500 && waits.length > 0 && !body?.isSpent && this.context.settings.retryFor > 0) {
        await response.discard();
        await sleep(waits.shift(), undefined, { signal: controls.signal });
        await options.beforeRepeat?.(response);
      } else return { response, address, redirects };
      // The profile keeps what was learnt, so a retry with a reopened source gets further.
      assertReplayable(body, response);
    }
  }

  /** As {@link send}, but discards the response's body. */
  async command(
    method: string,
    address: Address,
    controls: RequestControls,
    options?: SendOptions,
  ): Promise<HttpResponse> {
    const { response } = await this.send(method, address, controls, options);
    await response.discard();
    return response;
  }

  #acceptChallenge(response: HttpResponse, earlier: number, body: HttpBody | undefined): void {
    const { login, profile } = this;
    const header = response.headers.get("www-authenticate");
    if (this.#headers.Authorization) throw response.toError();
    if (earlier >= MAX_CHALLENGES || !login.adoptChallenge(header, earlier > 0))
      throw login.explain(response.toError(), header);
    if (login.challenge?.scheme === "basic" || body?.isSpent) profile.challenge = login.challenge;
  }

  #sendOnce(
    method: string,
    { origin, path, query }: Address,
    controls: RequestControls,
    { headers: own, body, once }: SendOptions,
  ): Promise<HttpResponse> {
    const target = path + query;
    const isSameOrigin = origin === this.origin;
    const login = isSameOrigin ? this.login.authorization(method, target) : undefined;
    // Any of the user's headers may be a secret, so none goes to another origin.
    const headers = {
      ...DEFAULT_HEADERS,
      ...own,
      ...(isSameOrigin && this.#headers),
      ...(login && { Authorization: login }),
    };
    return httpRequest(this.context, {
      method,
      url: origin + target,
      thirdParty: !isSameOrigin,
      headers,
      body,
      once,
      signal: controls.signal,
      heartbeat: controls.heartbeat,
    });
  }
}
