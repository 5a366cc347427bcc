// What must hold on an FTP server that refuses some of its commands, whichever they are.
import fs from "node:fs";
import { copy, sync } from "urlop";
import { expect } from "vitest";
import { operatorAt, testRegistry, textOf } from "./library.ts";
import { readTree, scratch, writeTree } from "./trees.ts";

/** Every command but those of the login and the transfer itself. */
export const OPTIONAL_VERBS =
  "FEAT SYST OPTS PWD CWD TYPE SIZE MDTM MFMT MLST MLSD LIST NLST STAT REST APPE MKD DELE RNFR RNTO SITE NOOP EPSV PASV ABOR QUIT".split(
    " ",
  );

/** `folder` is where `url` is on the disk. */
interface Server {
  url: string;
  folder: string;
  handOver?(): void;
}

/** With no line end, so that a server which stays in ASCII mode leaves it alone. */
const TEXT = "the new text";

const outcomeOf = (work: PromiseLike<unknown>) =>
  work.then(
    () => "done",
    (error) => `${error.code}: ${error.message}`,
  );

/** Gets and puts in each way, each with a registry that knows nothing of the server yet. */
export async function expectTransfers({ url, folder, handOver }: Server, { renames }: { renames: boolean }) {
  const old = ["over", "over-in-place", "put-over", "put-over-in-place"];
  writeTree(folder, { served: TEXT, ...Object.fromEntries(old.map((name) => [name, "old"])) });
  handOver?.();
  const local = writeTree(scratch(), { into: TEXT, "into-in-place": TEXT, f: TEXT });
  const cp = (from: string, to: string, options = {}) => copy(from, to, { registry: testRegistry(), ...options });

  expect(await textOf(operatorAt(`${url}/served`).get())).toBe(TEXT);
  await cp(`${url}/served`, local);
  expect(readTree(local).served).toBe(TEXT);

  const puts = {
    into: (name, options) => cp(`${local}/${name}`, `${url}/`, options),
    named: (name, options) => cp(`${local}/f`, `${url}/${name}`, options),
    over: (name, options) => cp(`${local}/f`, `${url}/${name}`, options),
    put: (name, options) => operatorAt(url).put(name, TEXT, options),
    "put-over": (name, options) => operatorAt(url).put(name, TEXT, options),
  };
  const contentsOf = (name: string) =>
    fs.existsSync(`${folder}/${name}`) && fs.readFileSync(`${folder}/${name}`, "utf8");
  for (const [name, put] of Object.entries(puts)) {
    const inPlace = `${name}-in-place`;
    expect([inPlace, await outcomeOf(put(inPlace, { inPlace: true })), contentsOf(inPlace)]).toEqual([
      inPlace,
      "done",
      TEXT,
    ]);
    const before = contentsOf(name);
    const outcome = await outcomeOf(put(name, {}));
    expect([name, outcome, contentsOf(name)]).toEqual(
      renames || outcome === "done" ? [name, "done", TEXT] : [name, expect.stringContaining("inPlace"), before],
    );
  }
}

/** No refusal passes for a missing file or an empty directory. With `lists`, a mirror also works in full. */
export async function expectNothingMisread({ url, folder, handOver }: Server, { lists }: { lists: boolean }) {
  const tree = { a: "first", ".dot": "second", "d/b": "third", empty: null };
  writeTree(`${folder}/tree`, tree);
  handOver?.();
  const known = /^(done|PermissionDenied|Unsupported)/;
  for (const path of ["tree/a", "tree/.dot", "tree/d"]) {
    for (const followLinks of [true, false])
      expect(`${await outcomeOf(operatorAt(url).stat(path, { followLinks }))} (${path})`).toMatch(known);
  }
  const listed = await operatorAt(url)
    .listChildren("tree/d")
    .then(
      (entries) => entries.map(({ name }) => name).join(),
      (error) => error.code,
    );
  expect(listed).toMatch(lists ? /^b$/ : /^(b|PermissionDenied|Unsupported)$/);

  const mirror = writeTree(scratch(), { ...tree, extra: "gone from the server" });
  const outcome = await outcomeOf(sync(`${url}/tree`, mirror, { registry: testRegistry(), delete: true }));
  expect(readTree(mirror)).toMatchObject(tree);
  if (lists) expect([outcome, readTree(mirror)]).toEqual(["done", tree]);
}
