import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { compile } from "./compile.ts";
import { lostMembers } from "./lost-members.ts";
import { RELEASES } from "./releases.ts";
import { typeClaims } from "./type-claims.ts";

describe.each(RELEASES)("the types of $version", ({ folder, read }) => {
  it("keep their names and members, accept what they did, and give what they did", { timeout: 90_000 }, () => {
    const path = `${folder}/claims.ts`;
    const claims = typeClaims(fs.readFileSync(`${folder}/types.d.ts`, "utf8"), read("exports.json"));
    const { program, errors } = compile([path], { [path]: claims });
    expect({ errors, lost: lostMembers(program, path) }).toEqual({ errors: [], lost: [] });
  });
});
