import { defer, filter, forkJoin, lastValueFrom, retry, Subject, switchMap, take } from "rxjs";
import { UrlError } from "urlop";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { runProgram } from "../../../../test/support/command.ts";
import { codeOf, gate, never, operatorAt, operatorOn, record } from "../../../../test/support/library.ts";
import { freshVolume } from "../../../../test/support/trees.ts";
import { Throttle } from "./throttle.ts";

/** A protocol whose gets and puts run until they are stopped. */
function endless() {
  const [began, aborted] = [gate(), gate()];
  const hang = ({ signal }) => {
    signal.addEventListener("abort", () => aborted.open());
    began.open();
    return never();
  };
  const operator = operatorOn(() => ({
    async *operationGet(request) {
      yield request.path === "/quick" ? Buffer.from("quick") : await hang(request);
    },
    operationPut: hang,
  }));
  return { operator, began: began.opened, aborted: aborted.opened };
}

describe("an operation", () => {
  it("emits nothing inside the call, and then start, its own events and done", async () => {
    const operator = operatorAt(freshVolume());
    operator.put("a", "hello");
    const get = operator.get("a");
    const events = record(get);
    await Promise.resolve();
    expect([get.state, events]).toEqual(["waiting", []]);
    const bytes = await get;
    expect(events.map(({ type }) => type)).toEqual(["start", "data", "progress", "done"]);
    expect(events.slice(2)).toEqual([
      { type: "progress", bytesDone: 5, bytesTotal: 5 },
      { type: "done", result: bytes },
    ]);
  });

  it("runs once, and gives late subscribers its result or its error", async () => {
    const operator = operatorAt(freshVolume());
    const started = record(operator.start$);
    const [made, missing] = [operator.mkdir("d"), operator.get("missing")];
    await Promise.allSettled([made, missing]);
    expect(await lastValueFrom(forkJoin([made, made]))).toEqual([{ type: "done" }, { type: "done" }]);
    expect(await codeOf(lastValueFrom(missing))).toBe("NotFound");
    expect(started).toEqual([made, missing]);
  });

  it("can be repeated by RxJS through defer", async () => {
    let tries = 0;
    const operator = operatorOn(() => ({
      operationMkDir: async () => (++tries < 3 ? Promise.reject(new UrlError("Failed", "no")) : undefined),
    }));
    await lastValueFrom(defer(() => operator.mkdir("d")).pipe(retry(5)));
    expect(tries).toBe(3);
  });

  it("that only reads is stopped by switchMap", async () => {
    const { operator, began, aborted } = endless();
    const finished = record(operator.finished$);
    const names = new Subject();
    const last = lastValueFrom(
      names.pipe(
        switchMap((name) => operator.get(name)),
        filter(({ type }) => type === "done"),
        take(1),
      ),
    );
    names.next("slow");
    await began;
    names.next("quick");
    await Promise.all([aborted, last]);
    expect(finished.map(({ state }) => state)).toEqual(["stopped", "done"]);
  });

  it("goes on without subscribers if it is awaited, or if it writes", async () => {
    const operator = operatorAt(freshVolume());
    operator.put("a", "kept").subscribe().unsubscribe();
    const get = operator.get("a");
    get.subscribe().unsubscribe();
    expect(`${await get}`).toBe("kept");
  });

  it.each(["stop", "signal"])(
    "ends by %s: subscribers complete, awaiters get Stopped, and the work is told",
    async (way) => {
      const { operator, began, aborted } = endless();
      const controller = new AbortController();
      const put = operator.put("a", "x", { signal: controller.signal });
      const completed = lastValueFrom(put);
      await began;
      if (way === "stop") put.stop();
      else controller.abort();
      await aborted;
      expect((await completed).type).toBe("start");
      expect([await codeOf(put), put.state]).toEqual(["Stopped", "stopped"]);
      expect(`${await operator.get("quick")}`).toBe("quick");
    },
  );

  it("never begins if its signal has already aborted", async () => {
    const operator = operatorAt(freshVolume());
    const started = record(operator.start$);
    expect(await codeOf(operator.put("a", "x", { signal: AbortSignal.abort() }))).toBe("Stopped");
    expect(started).toEqual([]);
  });
});

describe("in a program", () => {
  const program = (body) =>
    runProgram(`import { UrlOperator } from "urlop"; const at = new UrlOperator("mem:/"); ${body}`);

  it.each(["at.get('missing')", "at.get('missing').subscribe(() => {})"])(
    "a failure that nobody handles ends it: %s",
    async (body) => {
      expect(await program(body)).toMatchObject({ code: 1, stderr: expect.stringContaining("no such file") });
    },
  );

  it.each([
    "at.finished$.subscribe(() => {}); at.get('missing')",
    "at.get('missing').subscribe({ error() {} })",
    "const get = at.get('missing'); get.subscribe(() => {}); await get.catch(() => {})",
    "at.get('missing').stop()",
    "const { signal } = new AbortController(); for (let n = 0; n < 50; n++) at.put('f' + n, '', { signal })",
    "at.read('missing'); await at.close()",
  ])("is quiet and ends by itself: %s", async (body) => {
    expect(await program(body)).toMatchObject({ code: 0, stderr: "" });
  });

  it("a subscriber that throws gives a warning, and the queue goes on", async () => {
    const result = await program(
      `at.start$.pipe((x) => x).subscribe(() => { throw new Error("oops") }); at.put("a", "x"); console.log(String(await at.get("a")))`,
    );
    expect(result).toMatchObject({ code: 0, stdout: "x\n", stderr: expect.stringContaining("oops") });
  });
});

describe("progress", () => {
  it("comes at most ten times a second, merges what was missed, and ends with the last value", () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const seen = [];
    const throttle = new Throttle((value) => seen.push(value));
    for (let ms = 0; ms < 1000; ms++) {
      throttle.push(ms);
      vi.advanceTimersByTime(1);
    }
    expect(seen).toHaveLength(10);
    throttle.end();
    expect(seen.slice(10)).toEqual([999]);
    vi.advanceTimersByTime(5000);
    expect(seen).toHaveLength(11);
  });
});
