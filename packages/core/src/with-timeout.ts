/** Waits for `work` for at most `ms`. After that it gives `undefined`, or rejects with `late` if that is given. The work goes on. */
export function withTimeout<T>(work: T | PromiseLike<T>, ms: number, late?: Error): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const limit = new Promise<undefined>((resolve, reject) => {
    timer = setTimeout(() => (late ? reject(late) : resolve(undefined)), ms);
  });
  return Promise.race([work, limit]).finally(() => clearTimeout(timer));
}
