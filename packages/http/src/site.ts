import type { ProtocolContext, ProtocolRequest } from "@urlop/core";
import type { HttpResponse } from "@urlop/net/http";
import type { LoginWay } from "./login/login.ts";
import { Session } from "./session.ts";

const LISTING_LIMIT = 64 * 1024 * 1024;

/** What the web and WebDAV have in common: a session, and its life. */
export abstract class Site {
  protected readonly session: Session;

  constructor(context: ProtocolContext, usualWay: LoginWay) {
    this.session = new Session(context, usualWay);
  }

  connect({ signal }: Pick<ProtocolRequest, "signal">): Promise<void> {
    return this.session.agent.open(this.session.origin, signal);
  }

  close(): void {
    this.session.agent.close();
  }

  ref(): void {
    this.session.agent.ref();
  }

  unref(): void {
    this.session.agent.unref();
  }
}

/** The body of an index page or of a multistatus, up to the limit for listings. */
export function listingBytes({ context }: Session, response: HttpResponse): Promise<Buffer> {
  const limit = (context.settings["http.listingLimit"] as number | undefined) ?? LISTING_LIMIT;
  return response.bytes(limit, "; the setting http.listingLimit allows more");
}
