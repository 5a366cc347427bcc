import { posix } from "node:path";
import { ignoring } from "@urlop/core";
import { type Bench, demand, demandBytes, demandCode, type Rule } from "../bench.ts";

async function demandEntries(bench: Bench, wanted: string): Promise<void> {
  if (!bench.supports("listChildren")) return;
  const got = (await bench.entries())
    .map(({ name, type }) => `${name}:${type}`)
    .sort()
    .join(" ");
  demand(got === wanted, `the listing has "${got}", and should have "${wanted}"`);
}

/** The rules for listing, describing, making, renaming and removing. */
export const entryRules: Rule[] = [
  {
    says: "a listing and a stat give a file's true size, or none",
    needs: ["listChildren", "get"],
    async check(bench) {
      const { path, bytes } = await bench.sample(1234);
      const siblings = path === "" ? [] : await bench.at.listChildren(posix.dirname(path));
      const listed = siblings.filter(({ name }) => name === posix.basename(path));
      demand(path === "" || listed.length === 1, `the file is in its directory's listing ${listed.length} times`);
      for (const { type, size = bytes.length } of [...listed, await bench.at.stat(path)]) {
        demand(
          type === "file" && size === bytes.length,
          `a file of ${bytes.length} bytes is described as a ${type} of ${size}`,
        );
      }
    },
  },
  {
    says: "a stat of what is not there fails with NotFound",
    needs: ["stat"],
    check: (bench) => demandCode(bench.at.stat(bench.path("missing")), "a stat of a missing file", "NotFound"),
  },
  {
    says: "a listing has every entry once, however many there are",
    needs: ["listChildren", "put"],
    async check(bench) {
      const names = Array.from({ length: 120 }, (_, at) => `${at}`).sort();
      const many = bench.operator({ concurrency: 8 });
      await Promise.all(names.map((name) => many.put(bench.path(name), name)));
      await demandEntries(
        bench,
        names
          .map((name) => `${name}:file`)
          .sort()
          .join(" "),
      );
    },
  },
  {
    says: "a new directory lists as empty and holds only its own entries, and a missing one fails with NotFound",
    needs: ["mkdir", "listChildren"],
    async check(bench) {
      await bench.at.mkdir(bench.path("d"));
      demand((await bench.at.listChildren(bench.path("d"))).length === 0, "a new directory is not empty");
      await bench.at.mkdir(bench.path("d/inner"));
      await demandEntries(bench, "d:directory");
      demand((await bench.at.stat(bench.path("d"))).type === "directory", "a stat of a directory gives another type");
      // Taking a missing directory for an empty one would have sync delete a whole copy of it.
      await demandCode(bench.at.listChildren(bench.path("missing")), "a listing of a missing directory", "NotFound");
    },
  },
  {
    says: "making a directory twice fails with AlreadyExists",
    needs: ["mkdir"],
    async check(bench) {
      await bench.at.mkdir(bench.path("d"));
      await demandCode(bench.at.mkdir(bench.path("d")), "a second mkdir", "AlreadyExists");
    },
  },
  {
    says: "a removed file is gone, and removing it again fails with NotFound",
    needs: ["remove", "put", "get"],
    async check(bench) {
      const { path } = await bench.sample(1);
      await bench.at.remove(path);
      await demandCode(bench.at.get(path), "a get of a removed file", "NotFound");
      await demandCode(bench.at.remove(path), "a second remove", "NotFound");
      await demandEntries(bench, "");
    },
  },
  {
    says: "removing a directory that is not empty fails with NotEmpty",
    needs: ["remove", "mkdir", "listChildren"],
    async check(bench) {
      await bench.at.mkdir(bench.path("d/inner"), { recursive: true });
      await demandCode(bench.at.remove(bench.path("d")), "a remove of a full directory", "NotEmpty");
      await bench.at.remove(bench.path("d"), { recursive: true });
      await demandEntries(bench, "");
    },
  },
  {
    says: "a rename moves a file, replaces the one at the new name, and fails with NotFound for a missing one",
    needs: ["rename", "put", "get"],
    async check(bench) {
      const { path, bytes } = await bench.sample(100);
      await bench.at.put(bench.path("taken"), "old");
      await bench.at.rename(path, bench.path("free"));
      await bench.at.rename(bench.path("free"), bench.path("taken"));
      await demandCode(bench.at.rename(path, bench.path("taken")), "a rename of a missing file", "NotFound");
      demandBytes(await bench.at.get(bench.path("taken")), bytes, "the renamed file");
      await demandEntries(bench, "taken:file");
    },
  },
  {
    says: "a renamed directory takes its entries along",
    needs: ["rename", "mkdir", "put", "get"],
    async check(bench) {
      await bench.at.mkdir(bench.path("d"));
      await bench.at.put(bench.path("d/f"), "inside");
      const isRenamed = await bench.at
        .rename(bench.path("d"), bench.path("e"))
        .then(() => true, ignoring("Unsupported"));
      demandBytes(
        await bench.at.get(bench.path(isRenamed ? "e/f" : "d/f")),
        Buffer.from("inside"),
        "the file in the directory",
      );
    },
  },
  {
    says: "a get of a directory and a listing of a file both fail",
    needs: ["mkdir", "put", "get", "listChildren"],
    async check(bench) {
      const { path } = await bench.sample(1);
      await bench.at.mkdir(bench.path("d"));
      const codes = ["Failed", "NotFound", "PermissionDenied", "Unsupported"] as const;
      await demandCode(bench.at.get(bench.path("d")), "a get of a directory", ...codes);
      await demandCode(bench.at.listChildren(path), "a listing of a file", ...codes);
    },
  },
  {
    says: "a time or a mode that is accepted is kept",
    needs: ["setAttributes", "put", "stat"],
    async check(bench) {
      const { path } = await bench.sample(1);
      const modified = new Date("2011-12-13T14:15:16Z");
      const isSet = (work: PromiseLike<void>): PromiseLike<true | undefined> =>
        work.then(() => true, ignoring("Unsupported", "PermissionDenied"));
      const hasMode = await isSet(bench.at.setAttributes(path, { permissions: 0o640 }));
      const hasTime = await isSet(bench.at.setAttributes(path, { modified }));
      const info = await bench.at.stat(path);
      demand(
        !hasMode || (info.permissions ?? 0o640) === 0o640,
        `the mode was set to 640, and is ${info.permissions?.toString(8)}`,
      );
      demand(
        !hasTime || Math.abs(Number(info.modified) - Number(modified)) < (info.timePrecision ?? 1000),
        `the time was set to ${modified.toISOString()}, and is ${info.modified?.toISOString()}`,
      );
    },
  },
  {
    says: "a link shows its target, is followed only on request, and is removed alone",
    needs: ["symlink", "mkdir", "put", "stat", "remove"],
    async check(bench) {
      await bench.sample(7);
      const link = bench.path("link");
      await bench.at.symlink(link, "sample");
      const [itself, followed] = [await bench.at.stat(link), await bench.at.stat(link, { followLinks: true })];
      demand(
        itself.type === "symlink" && itself.linkTarget === "sample",
        `the link is described as a ${itself.type} to ${itself.linkTarget}`,
      );
      demand(followed.type === "file", `the link leads to a ${followed.type}`);
      await bench.at.remove(link);
      await demandEntries(bench, "sample:file");
    },
  },
];
