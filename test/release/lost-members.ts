import ts from "typescript";

const alternatives = (type: ts.Type) => (type.isUnion() ? type.types : [type]);

/**
 * The paths of the released members that today's types lack, at any depth, in a program made by `typeClaims`.
 * Assignability does not show these: a type that has lost an optional member is assignable both ways.
 */
export function lostMembers(program: ts.Program, path: string): string[] {
  const checker = program.getTypeChecker();
  const file = program.getSourceFile(path);
  const lost: string[] = [];
  const seen = new Map<ts.Type, Set<ts.Type>>();

  const isReleased = ({ declarations = [] }: ts.Symbol) => declarations.every((node) => node.getSourceFile() === file);
  const argumentsOf = (type) => (type.objectFlags & ts.ObjectFlags.Reference ? checker.getTypeArguments(type) : []);
  const signaturesOf = (type: ts.Type) => type.getCallSignatures();

  function compare(released: ts.Type, now: ts.Type[], at: string): void {
    const candidates = now.flatMap(alternatives);
    for (const type of alternatives(released)) {
      if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) || candidates.includes(type)) continue;
      const met = seen.get(type) ?? new Set();
      if (candidates.every((candidate) => met.has(candidate))) continue;
      seen.set(type, new Set([...met, ...candidates]));

      for (const member of type.getProperties().filter(isReleased)) {
        const matches = candidates
          .flatMap((candidate) => candidate.getProperties())
          .filter(({ escapedName }) => escapedName === member.escapedName);
        const name = `${at}.${checker.symbolToString(member)}`;
        if (matches.length === 0) lost.push(name);
        else compare(checker.getTypeOfSymbol(member), matches.map(checker.getTypeOfSymbol), name);
      }
      const signatures = candidates.flatMap(signaturesOf);
      for (const signature of signaturesOf(type)) {
        for (const [index, parameter] of signature.parameters.entries()) {
          const matches = signatures.flatMap(({ parameters }) => parameters[index] ?? []);
          const name = `${at}(argument ${index + 1})`;
          if (matches.length === 0) lost.push(name);
          else compare(checker.getTypeOfSymbol(parameter), matches.map(checker.getTypeOfSymbol), name);
        }
        compare(signature.getReturnType(), signatures.map(checker.getReturnTypeOfSignature), `${at}()`);
      }
      for (const [index, argument] of argumentsOf(type).entries()) {
        const matches = candidates.flatMap((candidate) => argumentsOf(candidate)[index] ?? []);
        compare(argument, matches, `${at}<${index + 1}>`);
      }
    }
  }

  for (const node of file.statements.filter(ts.isFunctionDeclaration)) {
    if (!node.name.text.startsWith("pair_")) continue;
    const [released, now] = node.parameters.map(checker.getTypeAtLocation);
    compare(released, [now], node.name.text.slice("pair_".length));
  }
  return lost;
}
