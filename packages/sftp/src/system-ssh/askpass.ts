import { UrlError } from "urlop/plugin";
import { optionOf } from "../config/hop.ts";
import type { SftpContext } from "../manifest.ts";
import { asksForChange, passwordExpired, unanswered, wrongPassphrase } from "../ssh/refusals.ts";
import { quoting } from "./failure.ts";
import type { LoginStep } from "./login-step.ts";
import { plainLine } from "./process.ts";
import { configWord } from "./quoting.ts";

/** A server's own question, which ssh marks so that it cannot pass for one of ssh's. */
const FROM_SERVER = /^\(.*?@\S*\) (.*)/s;
const PASSWORD = /'s password: $/;
const CHANGE = /'s (old|new) password: $/;
const PASSPHRASE = /^Enter passphrase for key '(.*)': $/s;
const HOST_KEY = /^The authenticity of host |Are you sure you want to continue connecting/;
/** ssh reads no more of an answer than this. */
const LONGEST_ANSWER = 1023;

/** The config line that orders the methods. Keys go first if no password is given, since a question cannot be skipped. */
export function methodLines({ hop, secrets }: LoginStep): string[] {
  const methods = optionOf(hop, "preferredauthentications")?.split(",");
  if (!secrets.hasGivenPassword)
    methods?.sort((one, other) => Number(other === "publickey") - Number(one === "publickey"));
  return methods ? [`PreferredAuthentications ${configWord(methods.join(","))}`] : [];
}

/** Answers what one ssh asks during its login. It throws where there is no answer, since an empty one counts as a try. */
export class Askpass {
  readonly #step: LoginStep;
  readonly #triedPassphrase = new Set<string>();
  #sent: { password: string; question: string } | undefined;

  constructor(step: LoginStep) {
    this.#step = step;
  }

  get hasSentPassword(): boolean {
    return this.#sent !== undefined;
  }

  /** `kind` is ssh's SSH_ASKPASS_PROMPT. */
  async answer(question: string, kind: string): Promise<string> {
    const { secrets, context } = this.#step;
    const [, fromServer] = FROM_SERVER.exec(question) ?? [];
    const [, keyFile] = PASSPHRASE.exec(question) ?? [];
    // The question for a password begins with the user's name, which can be any text. So its end is looked at first.
    if (CHANGE.test(question)) throw passwordExpired("");
    if (PASSWORD.test(question)) return this.#password(question);
    if (fromServer !== undefined) return this.#answerServer(fromServer);
    if (keyFile !== undefined) return this.#passphrase(keyFile);
    return askUser(question, kind, context, (text, secret) => secrets.ask(text, secret));
  }

  async #answerServer(question: string): Promise<string> {
    const { hop, secrets } = this.#step;
    if (asksForChange({ prompt: question }, "", this.hasSentPassword)) throw passwordExpired(plainLine(question));
    // ssh does not tell whether the answer would be shown, nor whether other questions follow.
    const mayBePassword = secrets.hasGivenPassword && !/\b(user ?name|login)\b/i.test(question);
    const isForPassword = this.#sent
      ? this.#sent.question === question
      : mayBePassword || /pass(word)?\b/i.test(question);
    if (isForPassword) return this.#password(question);
    const answer = await secrets.ask(`(${hop.host}) ${plainLine(question)} `, true);
    if (answer === undefined) throw this.#refusal(unanswered(plainLine(question)));
    return asLine(answer);
  }

  async #password(question: string): Promise<string> {
    const { secrets, identities } = this.#step;
    if (this.#sent) secrets.refusePassword(this.#sent.password);
    await secrets.claimPassphrase(identities.filter(({ source }) => source === "setting"));
    const password = await secrets.password();
    if (password === undefined) throw this.#refusal(this.#sent ? "tried a password" : secrets.whyNoPassword);
    this.#sent = { password, question };
    return asLine(password);
  }

  async #passphrase(path: string): Promise<string> {
    const { secrets, context, lockedKeys } = this.#step;
    const given = this.#triedPassphrase.has(path) ? undefined : context.settings["sftp.passphrase"];
    this.#triedPassphrase.add(path);
    const passphrase = given ?? (await secrets.ask(`Passphrase for ${path}: `, true));
    if (passphrase === undefined && context.settings["sftp.identityFile"]) throw wrongPassphrase(path);
    if (!passphrase) lockedKeys.add(path);
    // For an empty passphrase, ssh goes on to the next key.
    return asLine(passphrase ?? "");
  }

  #refusal(why: string): UrlError {
    const { host, user } = this.#step.hop;
    return new UrlError("LoginIncorrect", `${host} refused the login as ${user}: ${why}`);
  }
}

/** Passes on a question to which urlop has no answer of its own: for a PIN, about a host key, or from a ProxyCommand. */
export async function askUser(
  question: string,
  kind: string,
  { log, prompt }: SftpContext,
  ask = (text: string, secret: boolean) => prompt(text, { secret }),
): Promise<string> {
  const text = plainLine(question);
  // This is a notice, such as to touch a hardware key. Only this level reaches the user unasked.
  if (kind === "none") {
    log("error", text);
    return "";
  }
  if (kind === "confirm") return /^y(es)?$/i.test((await ask(`${text} (yes/no) `, false))?.trim() ?? "") ? "yes" : "no";
  const isOfHostKey = HOST_KEY.test(text) || text.startsWith("Please type 'yes'");
  const answer = await ask(`${text} `, !isOfHostKey);
  if (answer !== undefined) return asLine(isOfHostKey ? answer.trim().replace(/^y$/i, "yes") : answer);
  throw isOfHostKey
    ? new UrlError("Untrusted", quoting("the host key is not known, and nobody was there to accept it", text))
    : new UrlError("LoginIncorrect", quoting("nobody was there to answer a question", text));
}

function asLine(answer: string): string {
  if (/[\r\n\0]/.test(answer) || Buffer.byteLength(answer) > LONGEST_ANSWER)
    throw new UrlError(
      "Unsupported",
      `the system's ssh takes only a password or an answer of one line, with at most ${LONGEST_ANSWER} bytes`,
    );
  return answer;
}
