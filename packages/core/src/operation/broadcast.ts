import { type Observable, Subject } from "rxjs";
import { eventsOf } from "./event-stream.ts";

/** The subjects behind an object's observables. `Channels` maps each one's name to the type of its values. */
export class Broadcast<Channels> {
  readonly #subjects = new Map<keyof Channels, Subject<unknown>>();

  observable<Name extends keyof Channels>(name: Name): Observable<Channels[Name]> {
    const subject = new Subject<Channels[Name]>();
    this.#subjects.set(name, subject as Subject<unknown>);
    return eventsOf(subject);
  }

  /** Returns whether anyone was subscribed. */
  send<Name extends keyof Channels>(name: Name, value: Channels[Name]): boolean {
    const subject = this.#subjects.get(name);
    const wasObserved = subject?.observed ?? false;
    subject?.next(value);
    return wasObserved;
  }

  /** As `send`, but in a microtask. It is for events that may arise inside a user's call to `stop()` or `close()`. */
  post<Name extends keyof Channels>(name: Name, value: Channels[Name]): void {
    queueMicrotask(() => this.send(name, value));
  }

  complete(): void {
    for (const subject of this.#subjects.values()) subject.complete();
  }
}
