import { httpRequest } from "urlop/net";
import type { ProtocolRequest } from "urlop/plugin";
import type { AuthMode } from "./login/login.ts";
import type { HttpContext } from "./manifest.ts";
import { Session } from "./session.ts";

/** The base of the HTTP and WebDAV protocols: a session, which connects before its first request. */
export abstract class BaseProtocol {
  protected readonly session: Session;

  constructor(context: HttpContext, defaultMode: AuthMode) {
    this.session = new Session(context, defaultMode);
  }

  connect({ signal }: Pick<ProtocolRequest, "signal">): Promise<void> {
    return httpRequest.preconnect(this.session.context, { url: this.session.origin, signal });
  }
}
