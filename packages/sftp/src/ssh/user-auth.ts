import ssh2, { type Client, type ParsedKey, type Prompt } from "ssh2";
import type { UrlError } from "urlop/plugin";
import { encodeFields } from "../keys/fields.ts";
import { typeOf } from "../trust/keys.ts";

/** A server's answer to one request of the login. */
export type Reply =
  | { type: "success" }
  | { type: "failure"; methods: string[]; isPartial: boolean }
  | { type: "keyAccepted" }
  | { type: "questions"; words: string; prompts: Prompt[] }
  | { type: "changePassword"; words: string }
  | { type: "disconnect"; reason: number; words: string }
  | { type: "lost"; error: UrlError };

/** The private part of ssh2 that is used here. */
interface Protocol {
  _handlers: Record<string, (protocol: unknown, ...args: never[]) => void>;
  _authsQueue: string[];
  authNone(user: string): void;
  authPassword(user: string, password: string): void;
  authKeyboard(user: string): void;
  authInfoRes(answers: string[]): void;
  authPK(
    user: string,
    key: ParsedKey,
    algorithm: string,
    sign?: (data: Buffer, send: (signature: Buffer) => void) => void,
  ): void;
}

/**
 * The requests of RFC 4252 and RFC 4256, each with its reply. It goes below ssh2's `authHandler`, which cannot wait for a
 * passphrase once a key is accepted, lets nobody choose the signature, loses a partial success with an agent's key, and drops
 * the server's words.
 */
export class UserAuth {
  /** The signature algorithms that the server says it accepts. */
  signatures: string[] | undefined;
  /** The last banner that the server sent in reply to a request other than the first. */
  notice: string | undefined;

  readonly #protocol: Protocol;
  readonly #user: string;
  #onReply: ((reply: Reply) => void) | undefined;
  #end: Reply | undefined;

  /** `client` must have been told to connect. */
  constructor(client: Client, user: string) {
    this.#protocol = (client as unknown as { _protocol: Protocol })._protocol;
    this.#user = user;
    const handlers = this.#protocol._handlers;
    const { DISCONNECT } = handlers;
    const reply = (value: Reply): void => this.#onReply?.(value);
    Object.assign(handlers, {
      EXT_INFO: (_, extensions: { name: string; algs?: string[] }[]) => {
        this.signatures ??= extensions.find(({ name }) => name === "server-sig-algs")?.algs;
        // OpenSSH 7.4 takes these, and leaves them out of its list.
        if (softwareOf(client).startsWith("OpenSSH_7.4")) this.signatures?.push("rsa-sha2-256", "rsa-sha2-512");
      },
      USERAUTH_BANNER: (_, words: string) => {
        this.notice = words.trim();
      },
      USERAUTH_FAILURE: (_, methods: string[], isPartial: boolean) => reply({ type: "failure", methods, isPartial }),
      USERAUTH_PK_OK: () => reply({ type: "keyAccepted" }),
      USERAUTH_PASSWD_CHANGEREQ: (_, words: string) => reply({ type: "changePassword", words }),
      USERAUTH_INFO_REQUEST: (_, name: string, instructions: string, prompts: Prompt[]) =>
        reply({ type: "questions", words: `${name}\n${instructions}`.trim(), prompts }),
      DISCONNECT: (protocol, reason: number, words: string) => {
        this.end({ type: "disconnect", reason, words });
        DISCONNECT?.(protocol, reason as never, words as never);
      },
    } satisfies Protocol["_handlers"]);
    client.once("ready", () => this.end({ type: "success" }));
  }

  /** How the login ended, if it has. No request is sent after that. */
  get ending(): Reply | undefined {
    return this.#end;
  }

  /** Makes this the reply to the current request, and to any later one. */
  end(reply: Reply): void {
    this.#end ??= reply;
    this.#onReply?.(this.#end);
  }

  async none(): Promise<Reply> {
    const reply = await this.#request(() => this.#protocol.authNone(this.#user));
    // A banner up to here is the one that everybody gets.
    if (!this.#end) this.notice = undefined;
    return reply;
  }

  password(password: string): Promise<Reply> {
    return this.#request(() => this.#protocol.authPassword(this.#user, password));
  }

  keyboardInteractive(): Promise<Reply> {
    return this.#request(() => this.#protocol.authKeyboard(this.#user));
  }

  answer(answers: string[]): Promise<Reply> {
    return this.#exchange(() => this.#protocol.authInfoRes(answers));
  }

  /** Asks whether the server would take a key, which may be of any type. */
  offerKey(publicKey: Buffer, algorithm: string): Promise<Reply> {
    return this.#request(() => this.#protocol.authPK(this.#user, asParsedKey(publicKey), algorithm));
  }

  /** Logs in with a key. If `sign` gives undefined, nothing is sent and there is no reply. */
  async proveKey(
    publicKey: Buffer,
    algorithm: string,
    sign: (key: ParsedKey, data: Buffer) => Promise<Buffer | undefined>,
  ): Promise<Reply | undefined> {
    const key = asParsedKey(publicKey);
    const [data, send] = await new Promise<[Buffer, (signature: Buffer) => void]>((resolve) =>
      this.#protocol.authPK(this.#user, key, algorithm, (...both) => resolve(both)),
    );
    const signature = await sign(key, data);
    return signature && this.#request(() => send(signature));
  }

  #request(send: () => void): Promise<Reply> {
    // ssh2 reads a reply by the oldest unanswered request, and a new request abandons that one.
    this.#protocol._authsQueue.length = 0;
    return this.#exchange(send);
  }

  #exchange(send: () => void): Promise<Reply> {
    return new Promise((resolve) => {
      this.#onReply = resolve;
      if (this.#end) resolve(this.#end);
      else send();
    });
  }
}

/** The server's name for itself, such as `OpenSSH_9.2p1`. */
export function softwareOf(client: Client): string {
  return (client as { _remoteVer?: string })._remoteVer ?? "";
}

/** ssh2 sends only a key that it has parsed, and it parses few types. So a blank one carries the bytes. */
function asParsedKey(publicKey: Buffer): ParsedKey {
  const blank = ssh2.utils.parseKey(encodeFields("ssh-ed25519", Buffer.alloc(32, 1)));
  return Object.assign(blank as ParsedKey, { type: typeOf(publicKey), getPublicSSH: () => publicKey });
}
