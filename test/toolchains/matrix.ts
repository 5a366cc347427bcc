import { fileURLToPath } from "node:url";

/** `.ci/run` sets this, to run a part of the matrix. */
const IS_WHOLE = process.env.TOOLCHAINS !== "few";

/** The cases that always run, and with the whole matrix the others too. */
export const cases = <T>(always: T[], others: T[]): T[] => (IS_WHOLE ? [...always, ...others] : always);

/** Each runtime's package on conda-forge. */
export const CONDA_PACKAGES: Record<string, string> = Object.fromEntries(
  cases(
    [
      ["node26", "nodejs=26"],
      ["bun", "bun=1.3"],
      ["deno", "deno=2.8"],
    ],
    [20, 22, 24].map((major) => [`node${major}`, `nodejs=${major}`]),
  ),
);

export const RUNTIMES = Object.keys(CONDA_PACKAGES);

export const prefixOf = (runtime: string): string =>
  fileURLToPath(new URL(`../../node_modules/.cache/runtimes/${CONDA_PACKAGES[runtime]}`, import.meta.url));

export const programOf = (runtime: string): string => `${prefixOf(runtime)}/bin/${runtime.replace(/\d+$/, "")}`;

/** The program and the words with which a runtime runs a file. Neither Bun nor Deno may fetch what it misses. */
export function commandOf(runtime: string, ...words: string[]): [string, string[]] {
  const before = { bun: ["--no-install"], deno: ["run", "--allow-all", "--cached-only"] }[runtime] ?? [];
  return [programOf(runtime), [...before, ...words]];
}
