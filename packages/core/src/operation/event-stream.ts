import { types } from "node:util";
import { Observable, type Observer, type Operator, Subscriber, type Subscription, type TeardownLogic } from "rxjs";

/**
 * An Observable whose subscribers cannot crash the work that they watch. RxJS rethrows a subscriber's error as an
 * uncaught exception, which would end the process and every upload in it. Here it becomes a process warning.
 */
export class EventStream<T> extends Observable<T> {
  readonly #isHandled: (error: unknown) => boolean;

  /** @internal `isHandled` says whether an error has been dealt with elsewhere, and needs no error callback. */
  constructor(
    subscribe?: (subscriber: Subscriber<T>) => TeardownLogic,
    isHandled = (_error: unknown): boolean => false,
  ) {
    super(subscribe);
    this.#isHandled = isHandled;
  }

  /** @internal Keeps the protection through `pipe`. */
  override lift<R>(operator?: Operator<T, R>): Observable<R> {
    return Object.assign(new EventStream<R>(undefined, this.#isHandled), { source: this, operator });
  }

  /** @internal */
  override subscribe(
    first?: Partial<Observer<T>> | ((value: T) => void) | null,
    error?: ((error: unknown) => void) | null,
    complete?: (() => void) | null,
  ): Subscription {
    if (first instanceof Subscriber) return super.subscribe(first);
    const observer = first && typeof first === "object" ? first : { next: first, error, complete };
    return super.subscribe({
      next: (value) => callCatching(() => observer.next?.(value)),
      complete: () => callCatching(() => observer.complete?.()),
      error: (failure) => {
        if (observer.error) callCatching(() => observer.error?.(failure));
        else if (!this.#isHandled(failure)) throw failure;
      },
    });
  }
}

/** A view of `source` that can only be subscribed to, with the protection of an {@link EventStream}. */
export function eventsOf<T>(source: Observable<T>): Observable<T> {
  return new EventStream((subscriber) => source.subscribe(subscriber));
}

/** Calls a listener of the app's, and turns what it throws into a process warning. */
export function callCatching(call: () => void): void {
  try {
    call();
  } catch (error) {
    process.emitWarning("a subscriber threw, and the work went on", {
      type: "UrlopSubscriberWarning",
      detail: types.isNativeError(error) ? error.stack : String(error),
    });
  }
}
