import ts from "typescript";
import { defaultRegistry } from "urlop";
import { beforeAll, expect, it } from "vitest";
import { REPOSITORY } from "./support/command.ts";

// A file in the repository's own folder finds the built package by its name, as a user's file does.
const FILE = `${REPOSITORY}consumer.ts`;
let [source, version] = ["", 0];
let editor: ts.LanguageService;

beforeAll(() => {
  const read = (path) => (path === FILE ? source : ts.sys.readFile(path));
  editor = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    readFile: read,
    getCompilationSettings: () => ({
      strict: true,
      skipLibCheck: true,
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ES2022,
      types: ["node"],
    }),
    getScriptFileNames: () => [FILE],
    getScriptVersion: (path) => (path === FILE ? `${version}` : "0"),
    getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(read(path) ?? ""),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  return () => editor.dispose();
});

/** What an editor offers at the `¦`. */
function completions(code) {
  [source, version] = [code.replace("¦", ""), version + 1];
  return editor
    .getCompletionsAtPosition(FILE, code.indexOf("¦"), {})
    .entries.map(({ name }) => name.replaceAll('"', ""));
}

function errors(code) {
  [source, version] = [code, version + 1];
  return editor
    .getSemanticDiagnostics(FILE)
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " "));
}

const optionsOfOperator = (text) => `import { UrlOperator } from "urlop"; new UrlOperator("ftp://host", ${text});`;

it("completes every built-in setting, and no other", () => {
  const offered = completions(optionsOfOperator('{ "¦" }')).filter((name) => name.includes("."));
  expect(offered.sort()).toEqual(Object.keys(defaultRegistry.settingKinds()).sort());
});

it("completes the words that a setting takes", () => {
  const choices = Object.entries(defaultRegistry.settingKinds()).filter(([, kind]) => Array.isArray(kind));
  expect(choices.length).toBeGreaterThan(5);
  for (const [name, words] of choices)
    expect([name, completions(optionsOfOperator(`{ "${name}": "¦" }`)).sort()]).toEqual([name, words.toSorted()]);
});

it.each([
  'import { copy } from "urlop"; copy("a", "b", { "¦" });',
  'import { defaultRegistry } from "urlop"; defaultRegistry.configure({ settings: { hosts: { a: { "¦" } } } });',
  'import { FtpClient } from "urlop/ftp"; new FtpClient({ "¦" });',
])("completes settings in %s", (code) => expect(completions(code)).toContain("ftp.mode"));

it("takes settings of any type, as code with untyped values has them", () => {
  const code = `
    import type { Settings } from "urlop";
    declare const [text, anything, table]: [string, unknown, Record<\`ftp.\${string}\`, unknown>];
    const given: Settings[] = [{ "ftp.mode": text, "ftp.epsv": "no", "tls.pin": anything, "s3.region": null }, table];
    const read = given[0]["ftp.mode"] as number;
    interface Mine extends Settings { "ftp.mode": unknown }`;
  expect(errors(code)).toEqual([]);
});

it("lets a plugin add its settings to those that complete", () => {
  const declared = 'declare module "urlop" { interface Settings { "note.file"?: string } }';
  expect(completions(`${optionsOfOperator('{ "¦" }')} ${declared}`)).toContain("note.file");
});

it("gives a plugin's factory its settings with their types", () => {
  const code = `
    import { definePlugin } from "urlop/plugin";
    type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
    const check = <Wanted>() => <Real>(value: Real, isSame: Same<Real, Wanted>) => {};
    definePlugin({
      schemes: ["note"],
      settings: { "n.file": "string", "n.on": "boolean", "n.most": "size", "n.mode": ["a", "b"], "n.more": "any" },
      create({ settings }) {
        check<string | undefined>()(settings["n.file"], true);
        check<boolean | undefined>()(settings["n.on"], true);
        check<number | undefined>()(settings["n.most"], true);
        check<"a" | "b" | undefined>()(settings["n.mode"], true);
        check<unknown>()(settings["n.more"], true);
        check<unknown>()(settings["n.undeclared"], true);
        check<number>()(settings.timeout, true);
        return { async *operationGet({ path }) { check<string>()(path, true); } };
      },
    });
    definePlugin({ schemes: ["gz"], nested: true, create: ({ inner, open }) => (open(inner).url, {}) });
    // @ts-expect-error Only a nested plugin has it.
    definePlugin({ schemes: ["note"], create: ({ inner }) => ({}) });
    // @ts-expect-error There is no such kind.
    definePlugin({ schemes: ["note"], settings: { "n.file": "text" }, create: () => ({}) });`;
  expect(errors(code)).toEqual([]);
});

it("narrows an intercepted request by its method", () => {
  const code = `
    import { intercept } from "urlop/plugin";
    intercept((call, next) => {
      // @ts-expect-error Only a rename has it.
      call.request.to;
      if (call.method !== "operationRename") return next();
      return next({ ...call, request: { ...call.request, to: call.request.to.trim() } });
    });`;
  expect(errors(code)).toEqual([]);
});
