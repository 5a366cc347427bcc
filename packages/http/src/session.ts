import { setTimeout as sleep } from "node:timers/promises";
import { type ProtocolContext, type ProtocolRequest, UrlError } from "@urlop/core";
import { HttpAgent, type HttpBody, type HttpResponse, refusal } from "@urlop/net/http";
import { type Address, addressOf, redirected } from "./address.ts";
import { type Habits, habitsOf } from "./habits.ts";
import { userHeaders } from "./headers.ts";
import { Login, type LoginWay } from "./login/login.ts";

const MOST_REDIRECTS = 10;
const MOST_CHALLENGES = 2;
/** A 500 is more often a fault that stays than one that passes, so it gets only these few more tries. */
const WAITS_AFTER_500_MS = [100, 400];
const USUAL_HEADERS = { "User-Agent": "urlop", Accept: "*/*", "Accept-Encoding": "identity" };

/** What a request needs of the operation that it serves. */
export type Job = Pick<ProtocolRequest, "signal" | "heartbeat">;

export interface Message {
  headers?: Record<string, string>;
  body?: HttpBody;
  /** Called before a redirect is followed. It throws to refuse it. */
  onRedirect?(to: Address): void;
}

/** An answer, and where it came from after the redirects. */
export interface Answer {
  response: HttpResponse;
  address: Address;
}

/** Requests to one site, with its login and its redirects seen to. */
export class Session {
  readonly context: ProtocolContext;
  readonly origin: string;
  readonly agent: HttpAgent;
  readonly habits: Habits;
  readonly login: Login;
  readonly #headers: Record<string, string>;

  constructor(context: ProtocolContext, usualWay: LoginWay) {
    const { url, settings, credentials } = context;
    if (!url.hostname)
      throw new UrlError("InvalidUrl", `invalid URL: it has no host; write ${url.protocol}//host/path`);
    this.context = context;
    this.origin = new URL(`${url.protocol.endsWith("s:") ? "https" : "http"}://${url.host}`).origin;
    this.agent = new HttpAgent(context, (origin) => origin === this.origin);
    this.habits = habitsOf(context);
    this.#headers = userHeaders(settings);
    this.login = new Login(
      this.#headers.Authorization ? {} : credentials,
      (settings["http.auth"] as LoginWay) ?? usualWay,
    );
  }

  addressOf({ path, link }: Pick<ProtocolRequest, "path" | "link">): Address {
    return addressOf(this.origin, path, link);
  }

  /** Gives the first answer that is neither a redirect nor a challenge that can be met. The method and the body stay the same. */
  async send(method: string, start: Address, job: Job, message: Message = {}): Promise<Answer> {
    const { body } = message;
    const [headers, waits] = [{ ...message.headers }, [...WAITS_AFTER_500_MS]];
    let [address, redirects, challenges] = [start, 0, 0];
    this.login.challenge ??= this.habits.challenge;
    for (;;) {
      const response = await this.#sendOnce(method, address, job, headers, body);
      const { status } = response;
      const location = response.headers.get("location");
      const isRedirect = [301, 302, 307, 308].includes(status) || (status === 303 && /^(GET|HEAD)$/.test(method));
      if (isRedirect && location !== undefined) {
        await response.discard();
        if (++redirects > MOST_REDIRECTS) throw new UrlError("LimitExceeded", `more than ${MOST_REDIRECTS} redirects`);
        address = redirected(address, location);
        message.onRedirect?.(address);
      } else if (status === 401 && address.origin === this.origin) {
        await response.discard();
        this.#meet(response, challenges++, body);
      } else if (status === 417 && headers.Expect) {
        await response.discard();
        delete headers.Expect;
        this.habits.refusesExpect = true;
      } else if (status === 500 && waits.length > 0 && !body?.isSpent && this.context.settings.retryFor > 0) {
        await response.discard();
        await sleep(waits.shift(), undefined, { signal: job.signal });
      } else return { response, address };
      // What has been learnt is kept, so a caller that can open its source again will get further.
      if (body?.isSpent)
        throw new UrlError("Failed", "the server turned the upload away after it had begun; try it again", {
          detail: refusal(response).detail,
          temporary: true,
        });
    }
  }

  /** As {@link send}, for a request whose answer is only a status. */
  async command(method: string, address: Address, job: Job, message?: Message): Promise<HttpResponse> {
    const { response } = await this.send(method, address, job, message);
    await response.discard();
    return response;
  }

  #meet(response: HttpResponse, earlier: number, body: HttpBody | undefined): void {
    const { login, habits } = this;
    const header = response.headers.get("www-authenticate");
    if (this.#headers.Authorization) throw refusal(response);
    if (earlier >= MOST_CHALLENGES || !login.learn(header, earlier > 0)) throw login.explain(refusal(response), header);
    if (login.challenge?.scheme === "basic" || body?.isSpent) habits.challenge = login.challenge;
  }

  #sendOnce(
    method: string,
    { origin, path, query }: Address,
    job: Job,
    own: Message["headers"],
    body?: HttpBody,
  ): Promise<HttpResponse> {
    const target = path + query;
    const isHome = origin === this.origin;
    const login = isHome ? this.login.authorization(method, target) : undefined;
    // Any of the user's headers may be a secret, so none goes to another origin.
    const headers = {
      Host: origin.slice(origin.indexOf("//") + 2),
      ...USUAL_HEADERS,
      ...own,
      ...(isHome && this.#headers),
      ...(login && { Authorization: login }),
    };
    return this.agent.send({ method, origin, target, headers, body, signal: job.signal, heartbeat: job.heartbeat });
  }
}
