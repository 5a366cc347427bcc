/** Wraps an optional callback, so that `onCall` hears of each call before it is made. */
export function announced<Argument, Result>(
  callback: ((argument: Argument) => Result) | undefined,
  onCall: (() => void) | undefined,
): typeof callback {
  if (!callback || !onCall) return callback;
  return (argument) => {
    onCall();
    return callback(argument);
  };
}
