import { UrlError, type UrlErrorCode } from "@urlop/builtins";
import { SettingFault } from "@urlop/builtins/internal";

/** The command's exit codes. */
export const EXIT = { done: 0, failed: 1, usage: 2, notFound: 3, denied: 4, network: 5, interrupted: 130 } as const;

const BY_CODE: Partial<Record<UrlErrorCode, number>> = {
  InvalidUrl: EXIT.usage,
  UnknownProtocol: EXIT.usage,
  NotFound: EXIT.notFound,
  LoginIncorrect: EXIT.denied,
  PermissionDenied: EXIT.denied,
  Untrusted: EXIT.denied,
  HostNotFound: EXIT.network,
  Connection: EXIT.network,
  Timeout: EXIT.network,
};

/** An error in the arguments, or in a file of settings or commands. It gives exit code 2. */
export class UsageError extends Error {}

export function exitCodeFor(error: unknown): number {
  const { cause } = Object(error);
  if (error instanceof UsageError || cause instanceof UsageError || cause instanceof SettingFault) return EXIT.usage;
  return (error instanceof UrlError && BY_CODE[error.code]) || EXIT.failed;
}
