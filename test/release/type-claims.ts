// Turns a release's declarations into a program that compiles only if today's types can stand in for them.
import ts from "typescript";
import type { EntryExports } from "../../scripts/release/exports.ts";

/** `in` is what users pass to urlop, and `out` what they get from it. */
type Direction = "in" | "out";

const nameOf = (node) => (ts.isVariableStatement(node) ? node.declarationList.declarations[0] : node).name?.text;

/** The ways in which each declaration is used, starting from the exported values. A parameter reverses the way. */
function directionsOf(file: ts.SourceFile, values: string[]) {
  const directions = new Map<string, Set<Direction>>(file.statements.map((node) => [nameOf(node), new Set()]));
  const reach = (name: string, direction: Direction) => {
    if (directions.get(name)?.has(direction) !== false) return;
    directions.get(name).add(direction);
    for (const node of file.statements.filter((each) => nameOf(each) === name)) visit(node, direction);
  };
  const visit = (node: ts.Node, direction: Direction) => {
    if (ts.isTypeReferenceNode(node)) reach(node.typeName.getText(), direction);
    if (ts.isExpressionWithTypeArguments(node)) reach(node.expression.getText(), direction);
    const reverse = direction === "in" ? "out" : "in";
    node.forEachChild((child) => visit(child, ts.isParameter(child) ? reverse : direction));
  };
  // A value is reached first, and `reach` skips it afterwards: users hand back its instances, and do not implement it.
  for (const name of values) directions.set(name, new Set(["in", "out"]));
  for (const node of file.statements.filter((each) => values.includes(nameOf(each)))) visit(node, "out");
  return directions;
}

const listOf = (nodes) => (nodes ?? []).map((node) => node.getText()).join(", ");
const typeParametersOf = (node) => (node.typeParameters ? `<${listOf(node.typeParameters)}>` : "");

/** A parameter under a plain name, since a function type may not destructure with renaming. */
const plainParameter = (node, at) => node.getText().replace(node.name.getText(), `given${at}`);

/** A class's or an interface's members. Methods become properties, since tsc lets a method's parameters narrow. */
function strictMembers({ members }): string {
  const lines: string[] = [];
  const methods = new Map<string, string[]>();
  for (const member of members.filter(({ name }) => !name || !ts.isPrivateIdentifier(name))) {
    if (ts.isMethodDeclaration(member) || ts.isMethodSignature(member)) {
      const key = `${member.modifiers?.map((word) => `${word.getText()} `).join("") ?? ""}${member.name.getText()}`;
      const label = key + (member.questionToken ? "?" : "");
      const signature = `(${typeParametersOf(member)}(${member.parameters.map(plainParameter)}) => ${member.type.getText()})`;
      methods.set(label, [...(methods.get(label) ?? []), signature]);
    } else lines.push(member.getText());
  }
  return [...lines, ...[...methods].map(([label, signatures]) => `${label}: ${signatures.join(" & ")};`)].join("\n");
}

/**
 * The program's text. A class is nominal, so there its name stands for today's class, and the released one is
 * `Released_NAME`. Each export has a function `pair_ENTRY_NAME(released, now)`, from which `lostMembers` starts.
 */
export function typeClaims(declarations: string, entries: Record<string, EntryExports>): string {
  const file = ts.createSourceFile("types.d.ts", declarations, ts.ScriptTarget.Latest, true);
  const values = Object.values(entries).flatMap((entry) => Object.keys(entry.values));
  const directions = directionsOf(file, values);

  const lines = file.statements.map((node) => {
    if (!ts.isClassDeclaration(node) && !ts.isInterfaceDeclaration(node)) return node.getText();
    const name = nameOf(node);
    const entry = Object.keys(entries).find((each) => name in entries[each].members);
    const head = declarations.slice(node.getStart(), node.members.pos);
    const body = `\n${strictMembers(node)}\n}`;
    if (!entry) return head + body;
    return `import { ${name} } from "${entry}";\n${head.replace(`class ${name}`, `class Released_${name}`)}${body}`;
  });

  for (const [entry, { values, types, members }] of Object.entries(entries)) {
    const module = entry.replace(/\W/g, "_");
    lines.push(`import * as ${module} from "${entry}";`);
    for (const name of [...Object.keys(values), ...types]) {
      const node = file.statements.find((each) => nameOf(each) === name);
      const isValue = name in values && !(name in members);
      const generics = isValue ? "" : typeParametersOf(node);
      const applied = generics && `<${listOf(node.typeParameters.map((each) => each.name))}>`;
      const prefix = isValue ? "typeof " : "";
      const released = `${prefix}${name in members ? "Released_" : ""}${name}${applied}`;
      const now = `${prefix}${module}.${name}${applied}`;
      const assign = (from, to) => lines.push(`(${generics}(given: ${from}): ${to} => given);`);

      lines.push(`declare function pair_${module}_${name}${generics}(released: ${released}, now: ${now}): void;`);
      const ways = directions.get(name);
      if (name in values || ways.has("out") || ways.size === 0) assign(now, released);
      if (!(name in values) && ways.has("in")) assign(released, now);
      if (name in members) {
        const [before, after] = [`typeof Released_${name}`, `typeof ${module}.${name}`];
        lines.push(`((...given: ConstructorParameters<${before}>) => new ${module}.${name}(...given));`);
        lines.push(`((given: ${after}): Omit<${before}, "prototype"> => given);`);
      }
    }
  }
  return lines.join("\n");
}
