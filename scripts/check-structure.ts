import { bypassesOfGate } from "./gate-rule.ts";
import { wrongImports, wrongManifests } from "./imports.ts";
import { realmChecks } from "./realm-rule.ts";

const problems = [wrongImports, wrongManifests, bypassesOfGate, realmChecks].flatMap((check) => check(process.cwd()));
console.log(problems.join("\n") || "Every import is allowed and declared, and nothing goes round the gate.");
process.exitCode = problems.length > 0 ? 1 : 0;
