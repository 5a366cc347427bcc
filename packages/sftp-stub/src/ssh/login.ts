import type { AuthContext, ParsedKey, PublicKeyAuthContext } from "ssh2";
import type { SftpLoginMethod, SftpStubOptions } from "../types.ts";
import { parseKey } from "./keys.ts";

const ALL_METHODS: SftpLoginMethod[] = ["publickey", "password", "keyboard-interactive"];

function provesKey(attempt: PublicKeyAuthContext, keys: ParsedKey[]): boolean {
  const key = keys.find((candidate) => candidate.getPublicSSH().equals(attempt.key.data));
  if (!key) return false;
  // Without a signature the client is only asking whether the key is acceptable, and accepting does not log it in.
  if (!attempt.signature) return true;
  // verify() returns an Error, which is truthy, for a malformed signature.
  return attempt.blob !== undefined && key.verify(attempt.blob, attempt.signature, attempt.hashAlgo) === true;
}

/** Makes the function that accepts or rejects each login attempt. */
export function authenticator(
  account: SftpStubOptions & { user: string; password: string },
): (attempt: AuthContext) => void {
  const { user, password, methods = ALL_METHODS, authorizedKeys = [] } = account;
  const keys = authorizedKeys.map((line) => parseKey(line.trim(), "authorizedKeys"));
  return (attempt) => {
    const decide = (proved: boolean): void =>
      proved && attempt.username === user ? attempt.accept() : attempt.reject(methods);
    if (!methods.some((method) => method === attempt.method)) decide(false);
    else if (attempt.method === "password") decide(attempt.password === password);
    else if (attempt.method === "publickey") decide(provesKey(attempt, keys));
    else if (attempt.method === "keyboard-interactive")
      attempt.prompt([{ prompt: "Password: ", echo: false }], (answers) => {
        // ssh2 passes an Error when the client has moved on to another method, and that needs no answer.
        if (Array.isArray(answers)) decide(answers.length === 1 && answers[0] === password);
      });
    else decide(false);
  };
}
