import type { Prompt } from "ssh2";
import type { Hop } from "../config/hop.ts";
import type { LoginRecord } from "./login-record.ts";
import { asksForChange, passwordExpired, unanswered } from "./refusals.ts";
import type { Secrets } from "./secrets.ts";
import type { Reply, UserAuth } from "./user-auth.ts";

/** A server that asks more often than this in one dialogue would never stop. */
const MOST_ROUNDS = 32;

/** The methods `password` and `keyboard-interactive`. They share one password, so that a wrong one is sent once. */
export class PasswordLogin {
  /** What the server said in its last dialogue, apart from its questions. */
  said = "";
  hasHeldDialogue = false;

  readonly #hop: Hop;
  readonly #secrets: Secrets;
  readonly #record: LoginRecord;
  /** The password that awaits the server's verdict. */
  #pending: string | undefined;
  #pendingPrompt: string | undefined;
  #isAccepted = false;
  #isDialogueOver = false;

  constructor(hop: Hop, secrets: Secrets, record: LoginRecord) {
    this.#hop = hop;
    this.#secrets = secrets;
    this.#record = record;
  }

  /** Sends a password. Undefined means that there is none to send. */
  async byPassword(auth: UserAuth): Promise<Reply | undefined> {
    const password = this.#hasSent ? undefined : await this.#nextPassword();
    if (password === undefined) return undefined;
    this.#willSend(auth, password);
    const reply = await auth.password(password);
    if (reply.type === "changePassword") throw passwordExpired(reply.words);
    return this.#settle(reply);
  }

  /** Holds one keyboard-interactive dialogue. Undefined means that there is nothing to answer with. */
  async byDialogue(auth: UserAuth): Promise<Reply | undefined> {
    if (this.#isDialogueOver) return undefined;
    this.#record.try("keyboard-interactive");
    this.hasHeldDialogue = true;
    this.said = "";
    this.#isDialogueOver = true;
    let reply = await auth.keyboardInteractive();
    for (let round = 0; reply.type === "questions"; round++) {
      this.said = `${this.said}\n${reply.words}`.trim();
      const answers = round < MOST_ROUNDS ? await this.#answerAll(auth, reply.prompts) : undefined;
      if (!answers) return undefined;
      reply = await auth.answer(answers);
    }
    // Another dialogue follows a partial success, or lets the user type another password.
    if (reply.type === "failure")
      this.#isDialogueOver = !reply.isPartial && (this.#pending === undefined || this.#secrets.hasGivenPassword);
    this.#settle(reply);
    this.#isDialogueOver ||= this.#secrets.isOutOfPasswords;
    return reply;
  }

  /** Whether the server has a password that it has not refused, if only from a dialogue that was broken off. */
  get #hasSent(): boolean {
    return this.#isAccepted || this.#pending !== undefined;
  }

  /** Undefined means that an answer is lacking. None is sent then, since an empty one would count as a failed login. */
  async #answerAll(auth: UserAuth, prompts: Prompt[]): Promise<string[] | undefined> {
    if (prompts.some((each) => asksForChange(each, this.said, this.#hasSent)))
      throw passwordExpired([this.said, ...prompts.map(({ prompt }) => prompt)].join("\n"));
    const answers: string[] = [];
    let password: { prompt: string; answer: string } | undefined;
    for (const { prompt, echo } of prompts) {
      // Some servers ask again within the dialogue, in place of a refusal.
      if (this.#pending !== undefined && prompt === this.#pendingPrompt) this.#refuse();
      const isLone = prompts.length === 1 && this.#secrets.hasGivenPassword;
      const isForPassword: boolean = !echo && !this.#hasSent && !password && (isLone || /pass(word)?\b/i.test(prompt));
      const answer = await (isForPassword ? this.#nextPassword() : this.#askUser(prompt, !echo));
      if (answer === undefined) return undefined;
      if (isForPassword) password = { prompt, answer };
      answers.push(answer);
    }
    if (password) {
      this.#willSend(auth, password.answer);
      this.#pendingPrompt = password.prompt;
    }
    this.#record.hasSentSecret ||= answers.length > 0;
    return answers;
  }

  async #askUser(prompt: string, isSecret: boolean): Promise<string | undefined> {
    const answer = await this.#secrets.ask(`(${this.#hop.host}) ${prompt}`, isSecret);
    if (answer === undefined && /\b(press|hit)\W+(enter|return)\b/i.test(prompt)) return "";
    if (answer === undefined) this.#record.lack(unanswered(prompt));
    return answer;
  }

  async #nextPassword(): Promise<string | undefined> {
    const password = await this.#secrets.password();
    if (password === undefined && !this.#secrets.wasPasswordRefused) this.#record.lack(this.#secrets.whyNoPassword);
    return password;
  }

  #willSend(auth: UserAuth, password: string): void {
    if (auth.ending) return;
    this.#record.try("a password");
    this.#record.hasSentSecret = true;
    this.#pending = password;
  }

  #settle(reply: Reply): Reply {
    if (reply.type === "failure" && reply.isPartial) this.#isAccepted ||= this.#pending !== undefined;
    else if (reply.type === "failure" || reply.type === "disconnect") this.#refuse();
    this.#pending = undefined;
    return reply;
  }

  #refuse(): void {
    if (this.#pending !== undefined) this.#secrets.refusePassword(this.#pending);
    this.#pending = undefined;
  }
}
