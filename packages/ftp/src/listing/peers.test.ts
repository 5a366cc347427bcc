import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { operatorAt, record } from "../../../../test/support/library.ts";
import { startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";

// Lines from the parser tests of other clients, as JSON: for each client, a list of { text, name, kind, size, dialect }.
const file = process.env.URLOP_PEER_LISTINGS;
const TYPES = { "-": "file", d: "directory", l: "symlink" };

/** The clients differ over a VMS name's case and version, which the server ignores. */
const plain = (name, dialect) => (dialect === "vms" ? name.toLowerCase().replace(/;\d+$/, "") : name);

it.runIf(file)("reads the lines of other clients' tests, or fails the listing", { timeout: 300_000 }, async () => {
  let text = "";
  const send = (session) => session.send(`${text}\r\n`);
  const operators = {};
  for (const format of ["list", "mlsd"]) {
    const features = format === "mlsd" ? ["MLSD"] : [];
    const on = { LIST: format === "list" ? send : "502 No", MLSD: format === "mlsd" ? send : "502 No", NLST: "502 No" };
    operators[format] = (await startScriptedFtp({ features, on })).url;
  }
  const outcomes = { same: [], incomplete: [], different: [] };
  for (const { name, kind, size, dialect, ...line } of Object.values(JSON.parse(readFileSync(file, "utf8"))).flat()) {
    ({ text } = line);
    const at = operatorAt(operators[dialect === "mlsd" ? "mlsd" : "list"]);
    const events = record(at.newChildren$);
    const isWhole = await at.listChildren().then(Boolean, () => false);
    await at.close();
    const [entry, ...others] = events.flatMap(({ children }) => children);
    const isSame =
      entry?.type === TYPES[kind] &&
      plain(entry.name, dialect) === plain(name, dialect) &&
      (size === null || kind !== "-" || entry.size === size);
    outcomes[isWhole ? (isSame && others.length === 0 ? "same" : "different") : "incomplete"].push(text);
  }
  console.log(outcomes.same.length, outcomes.incomplete, outcomes.different);
  expect(outcomes.same.length).toBeGreaterThanOrEqual(400);
  expect(outcomes.different.length).toBeLessThanOrEqual(7);
});
