import { type HttpBody, type HttpResponse, httpRequest } from "urlop/net";
import { type ProtocolRequest, UrlError } from "urlop/plugin";
import { type Address, addressOf, resolveRedirect } from "./address.ts";
import { assertReplayable } from "./body.ts";
import { Cookies } from "./cookies.ts";
import { userHeaders } from "./headers.ts";
import { type AuthMode, Login } from "./login/login.ts";
import { OtherOrigins } from "./login/other-origins.ts";
import type { HttpContext } from "./manifest.ts";
import { Repeats } from "./repeats.ts";
import { type ServerProfile, serverProfileOf } from "./server-profile.ts";

const MAX_REDIRECTS = 10;
const MAX_CHALLENGES = 2;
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
  /** The address that was asked for. */
  start: Address;
  /** The request was a GET of the whole file. */
  hasFile: boolean;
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
  readonly #mode: AuthMode;

  constructor(context: HttpContext, defaultMode: AuthMode) {
    const { url, settings, credentials } = context;
    if (!url.hostname)
      throw new UrlError("InvalidUrl", `invalid URL: it has no host; write ${url.protocol}//host/path`);
    this.context = context;
    this.origin = new URL(`${url.protocol.endsWith("s:") ? "https" : "http"}://${url.host}`).origin;
    this.profile = serverProfileOf(context);
    this.#headers = userHeaders(settings);
    this.#mode = settings["http.auth"] ?? defaultMode;
    this.login = new Login(this.#headers.Authorization ? {} : credentials, this.#mode);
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
    const headers = { ...options.headers };
    const [cookies, others] = [new Cookies(), new OtherOrigins(this.context, this.#mode, start)];
    const repeats = new Repeats(this.context.settings.retryFor, controls);
    const redirects: Address[] = [];
    let [address, challenges] = [start, 0];
    this.login.challenge ??= this.profile.challenge;
    for (;;) {
      const login = address.origin === this.origin ? this.login : await others.loginAt(address);
      const response = await this.#sendOnce(method, address, controls, { ...options, headers, login, cookies });
      const { status } = response;
      const location = response.headers.get("location");
      const isRedirect = [301, 302, 307, 308].includes(status) || (status === 303 && /^(GET|HEAD)$/.test(method));
      if (isRedirect && location !== undefined) {
        await response.discard();
        if (redirects.length === MAX_REDIRECTS)
          throw new UrlError("LimitExceeded", `more than ${MAX_REDIRECTS} redirects`);
        await cookies.take(address, response);
        [address, challenges] = [resolveRedirect(address, location), 0];
        redirects.push(address);
        options.onRedirect?.(address);
      } else if (status === 401) {
        await response.discard();
        await cookies.take(address, response);
        const refusal = this.#acceptChallenge(login, response, challenges++, body);
        if (refusal) throw login === this.login ? refusal : others.refusedAt(address, refusal);
      } else if (status === 417 && headers.Expect) {
        await response.discard();
        delete headers.Expect;
        this.profile.refusesExpect = true;
      } else if (repeats.allows(status) && (status === 500 ? !body?.isSpent : method !== "DELETE")) {
        // A DELETE does not wait for a lock, since whoever has that may be writing another file of the same name.
        await response.discard();
        await repeats.wait(status);
        if (status === 500) await options.beforeRepeat?.(response);
      } else return { response, address, start, redirects, hasFile: method === "GET" && !headers.Range };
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

  /** Takes up the challenge of a 401, or gives the error if that cannot help. */
  #acceptChallenge(login: Login, response: HttpResponse, earlier: number, body?: HttpBody): UrlError | undefined {
    const [header, isOwn] = [response.headers.get("www-authenticate"), login === this.login];
    if (isOwn && this.#headers.Authorization) return response.toError();
    if (earlier >= MAX_CHALLENGES || !login.adoptChallenge(header, earlier > 0))
      return login.explain(response.toError(), header);
    if (isOwn && (login.challenge?.scheme === "basic" || body?.isSpent)) this.profile.challenge = login.challenge;
    return undefined;
  }

  async #sendOnce(
    method: string,
    address: Address,
    controls: RequestControls,
    { headers: own, body, once, login, cookies }: SendOptions & { login: Login; cookies: Cookies },
  ): Promise<HttpResponse> {
    const { origin, path, query } = address;
    const target = path + query;
    const isSameOrigin = origin === this.origin;
    const authorization = login.authorization(method, target);
    const cookie = await cookies.header(address, isSameOrigin ? this.#headers.Cookie : undefined);
    // Any of the user's headers may be a secret, so none goes to another origin.
    const headers = {
      ...DEFAULT_HEADERS,
      ...own,
      ...(isSameOrigin && this.#headers),
      ...(authorization && { Authorization: authorization }),
      ...(cookie && { Cookie: cookie }),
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
