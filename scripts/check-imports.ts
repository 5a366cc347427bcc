import { wrongImports } from "./imports.ts";

const problems = wrongImports(process.cwd());
console.log(problems.join("\n") || "Every import points the right way.");
process.exitCode = problems.length > 0 ? 1 : 0;
