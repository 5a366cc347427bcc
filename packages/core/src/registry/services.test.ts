import { tokens, UrlOperator } from "urlop";
import { describe, expect, it } from "vitest";
import { REPOSITORY, runProgram } from "../../../../test/support/command.ts";
import { codeOf, failure, gate, record, testRegistry, textOf } from "../../../../test/support/library.ts";
import { flip } from "../../../../test/support/wrappers.ts";

/** A registry whose `echo:` files hold what their instance was given. */
function setUp(...options: Parameters<typeof testRegistry>) {
  const counts = { made: 0, closed: 0 };
  const registry = testRegistry(...options).register("echo", ({ credentials, settings, prompt, log }) => {
    const instance = ++counts.made;
    let answer: string | undefined;
    return {
      async *operationGet({ path }) {
        answer ??= await prompt("code?");
        log("command", path);
        yield Buffer.from(JSON.stringify({ ...credentials, ...settings, answer, instance }));
      },
      close: () => void counts.closed++,
    };
  });
  return { registry, counts };
}

const echoed = async (registry, url = "echo://host/") =>
  JSON.parse(await textOf(new UrlOperator(url, { registry }).get()));

it("takes its credentials, prompt and settings from its container, as its children do", async () => {
  const { registry } = setUp({ settings: { ranges: 2 } });
  const child = registry.createChild({ settings: { connections: 3 } });
  await echoed(child);
  class Vault {
    readonly #password = "secret";
    find = () => ({ user: "ann", password: this.#password });
  }
  registry.container
    .register(tokens.credentials, { useClass: Vault })
    .register(tokens.prompt, { useValue: { ask: async () => "42" } })
    .register(tokens.settings, { useValue: { configurations: () => [{ timeout: "7s", connections: 5 }] } });
  const replaced = { password: "secret", answer: "42", timeout: 7000, ranges: 4 };
  expect(await echoed(registry)).toMatchObject({ ...replaced, connections: 5 });
  expect(await echoed(child)).toMatchObject({ ...replaced, connections: 3 });
  expect(await echoed(registry.configure({ settings: { ranges: 6 } }))).toMatchObject({ timeout: 7000, ranges: 6 });
});

it("offers what it was configured with as services, also after clearInstances", async () => {
  const { registry } = setUp({
    settings: { ranges: 2 },
    credentials: () => ({ user: "ann" }),
    prompt: async () => "42",
  });
  const { container } = registry;
  container.clearInstances();
  expect(container.resolve(tokens.settings).configurations()).toEqual([{ ranges: 2 }]);
  expect(container.resolve(tokens.credentials).find(new URL("echo://host/"))).toEqual({ user: "ann" });
  expect(await container.resolve(tokens.prompt).ask("?")).toBe("42");
  const lines = record(registry.log$);
  container.resolve(tokens.log).write({ level: "info", message: "from the app", url: "", connection: 0 });
  expect(lines).toMatchObject([{ message: "from the app" }]);
});

it("writes its own and its children's lines to an app's log, and only its own to log$", async () => {
  const { registry } = setUp();
  const [written, own] = [[], record(registry.log$)];
  registry.container.register(tokens.log, { useValue: { write: ({ message }) => written.push(message) } });
  await echoed(registry, "echo://host/parent");
  await echoed(registry.createChild().createChild(), "echo://host/grandchild");
  expect([written, own.map(({ message }) => message)]).toEqual([["/parent", "/grandchild"], ["/parent"]]);
});

it("asks a prompt that was given after an operator's first request", async () => {
  const { registry } = setUp();
  const at = new UrlOperator("echo://host/", { registry });
  await at.get();
  registry.configure({ prompt: async () => "42" });
  expect(JSON.parse(await textOf(at.get())).answer).toBe("42");
});

describe("registries that share a pool", () => {
  function tenants(...options: Parameters<typeof testRegistry>[0][]) {
    const { registry } = setUp();
    registry.register("flip", (context) => flip(context), { nested: true });
    return options.map((each) => {
      const tenant = registry.createChild(each);
      tenant.container.register(tokens.pool, { useValue: registry.container.resolve(tokens.pool) });
      return tenant;
    });
  }

  it("share a connection, but not their logs or layers", async () => {
    const [a, b] = tenants({}, {});
    const logs = [record(a.log$), record(b.log$)];
    expect((await echoed(a, "echo://host/a")).instance).toBe((await echoed(b, "echo://host/b")).instance);
    expect(logs).toMatchObject([[{ message: "/a" }], [{ message: "/b" }]]);
    a.use(() => ({}));
    expect([await codeOf(echoed(a)), (await echoed(b)).instance]).toEqual(["Unsupported", 1]);
  });

  it("keep their logins and their prompts' answers to themselves", async () => {
    const [a, b, c] = tenants({ credentials: () => ({ password: "a" }) }, { prompt: async () => "b" }, {});
    expect([(await echoed(a)).password, (await echoed(b)).answer]).toEqual(["a", "b"]);
    const { password, answer } = await echoed(c);
    expect([password, answer]).toEqual([undefined, undefined]);
  });

  it("each open INNER in their own name", async () => {
    const [a, b] = tenants({ credentials: () => ({ password: "a" }) }, {});
    const url = "flip:flip:echo://host/!/!/";
    expect([(await echoed(a, url)).password, (await echoed(b, url)).password]).toEqual(["a", undefined]);
  });
});

it("refuses a pool that no registry made", async () => {
  const { registry } = setUp();
  registry.container.register(tokens.pool, { useValue: { close: async () => {} } });
  expect((await failure(echoed(registry))).message).toMatch(/resolved from a registry's container/);
});

it("closes its connections when its container is disposed of, and lets a running request end", async () => {
  const { registry: parent, counts } = setUp();
  const [began, finish] = [gate(), gate()];
  const registry = parent.createChild().register("slow", () => ({
    async *operationGet() {
      began.open();
      await finish.opened;
      yield Buffer.from("done");
    },
  }));
  await echoed(registry);
  const running = new UrlOperator("slow:/", { registry }).get();
  await began.opened;
  await registry.container.dispose();
  finish.open();
  expect([counts.closed, await textOf(running)]).toEqual([1, "done"]);
  expect((await failure(echoed(registry))).message).toMatch(/container.*disposed/);
  expect(await echoed(parent)).toMatchObject({ instance: 2 });
});

it.each(
  ["dispose", "reset", "clearInstances"].flatMap((method) => [
    [method, "before"],
    [method, "after"],
  ]),
)("goes on after the app calls %s on the global container, %s it imports urlop", async (method, when) => {
  const source = `
      import "reflect-metadata/lite";
      import { container } from "tsyringe";
      if (${when === "before"}) await container.${method}();
      const { defaultRegistry, ProtocolRegistry, UrlOperator } = await import("${REPOSITORY}dist/index.js");
      const old = defaultRegistry.createChild({ credentials: () => undefined });
      const running = new UrlOperator("mem:/", { registry: old }).put("a", "text");
      if (${when === "after"}) await container.${method}();
      await running;
      for (const registry of [defaultRegistry, old, old.createChild()])
        console.log(String(await new UrlOperator("mem:/a", { registry }).get()));
      console.log(new ProtocolRegistry().schemes().length);`;
  expect(await runProgram(source, { cwd: REPOSITORY })).toMatchObject({ code: 0, stdout: "text\ntext\ntext\n0\n" });
});
