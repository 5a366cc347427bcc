import { join } from "node:path";
import ts from "typescript";
import type { Built } from "./built.ts";

/** What one entry exports. */
export interface EntryExports {
  /** Each runtime export, with its `typeof`. */
  values: Record<string, string>;
  types: string[];
  /** The public members of each class's instances. */
  members: Record<string, string[]>;
}

/** An instance of each exported class, since fields are not on the prototype. None of them connects. */
export function instanceOf(built: Built, entry: string, name: string): object {
  const { UrlOperator, UrlError } = built.load("urlop");
  if (name === "UrlOperator") return new UrlOperator("mem:/");
  if (name === "Operation") return new UrlOperator("mem:/").stat();
  if (name === "UrlError") return new UrlError("Failed", "");
  if (name === "JobQueue") return new (built.load("urlop/queue").JobQueue)("redis://127.0.0.1");
  return new (built.load(entry)[name] as new () => object)();
}

/** Whether an object has a member. A well-known symbol is spelt as in `[Symbol.asyncDispose]`. */
export function hasMember(instance: object, member: string): boolean {
  const symbol = /^\[Symbol\.(\w+)\]$/.exec(member)?.[1];
  return (symbol ? Reflect.get(Symbol, symbol) : member) in instance;
}

/** Lists each entry's exports. The declarations say which members are public. */
export function readExports(built: Built): Record<string, EntryExports> {
  const entries = Object.entries(built.manifest.exports).flatMap(([path, target]) =>
    typeof target === "string" ? [] : [{ entry: path.replace(".", "urlop"), file: join(built.root, target.types) }],
  );
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    { module: ts.ModuleKind.NodeNext, skipLibCheck: true },
  );
  const checker = program.getTypeChecker();
  const read = (entry: string, file: string): EntryExports => {
    const loaded = built.load(entry);
    const found: EntryExports = { values: {}, types: [], members: {} };
    const module = checker.getSymbolAtLocation(program.getSourceFile(file) as ts.SourceFile) as ts.Symbol;
    for (const alias of checker.getExportsOfModule(module)) {
      const { name } = alias;
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      if (symbol.name !== name) throw new Error(`${entry} exports ${symbol.name} as ${name}, which cannot be pinned`);
      if (name in loaded) found.values[name] = typeof loaded[name];
      else found.types.push(name);
      if (!(name in loaded && symbol.flags & ts.SymbolFlags.Class)) continue;
      const instance = instanceOf(built, entry, name);
      found.members[name] = checker
        .getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol))
        .map((member) => checker.symbolToString(member))
        .filter((member) => hasMember(instance, member));
    }
    return found;
  };
  return Object.fromEntries(entries.map(({ entry, file }) => [entry, read(entry, file)]));
}
