const USUAL_BUDGET = 132 * 1024;
const LARGE_FILE = 4 * 1024 * 1024;

let budget = USUAL_BUDGET;

/**
 * While files are large, Node 20 spends more on optimising code that runs once for each chunk than that saves, on cores
 * that the kernel needs. With many small ones it pays. Only the command tunes this, since a library does not own its process.
 */
export function tuneFor({ bytesDone, filesDone }: { bytesDone: number; filesDone: number }): void {
  const wanted = bytesDone / (filesDone + 1) > LARGE_FILE ? 30 * USUAL_BUDGET : USUAL_BUDGET;
  if (wanted === budget || !process.versions.v8.startsWith("11.")) return;
  budget = wanted;
  void import("node:v8").then((v8) => v8.setFlagsFromString(`--interrupt-budget=${wanted}`));
}
