import { describe, expect, it } from "vitest";
import { decideDeletions, decideOnVerdict } from "./deletions.ts";
import { decide } from "./entry.ts";
import { decideOverlaps } from "./overlap.ts";
import { policyFor } from "./policy.ts";

const NOW = Date.UTC(2024, 5, 1);
const TARGET = { hasLinks: true, hasStat: true, lists: true, makesDirectories: true, removes: true };
const ENDS = { areOneHost: false, haveExactSizes: true, timePrecision: 0, source: { isLocal: true }, target: TARGET };

const file = (size = 1, seconds = 100, more = {}) => ({
  name: "f",
  type: "file",
  size,
  modified: new Date(seconds * 1000),
  ...more,
});
const directory = { name: "f", type: "directory" };
const link = (linkTarget) => ({ name: "f", type: "symlink", linkTarget });
const pairOf = (source, target, known) => ({
  end: 0,
  path: "f",
  from: "/a/f",
  to: "/b/f",
  trail: { depth: 1 },
  source,
  target,
  known,
});
const brief = (actions) =>
  actions
    .map(({ kind, list, code, reason }) => [kind, list ?? code ?? (kind === "differs" ? reason : "")].join(" ").trim())
    .join(", ");

describe("a pair", () => {
  it.each([
    // mode, options, source, target, what is known, the ends, and the actions
    ["copy", {}, file(), undefined, {}, {}, "copy"],
    ["copy", {}, file(), file(), {}, {}, "copy"],
    ["copy", { sizeOnly: true }, file(), file(1, 200), {}, {}, "unchanged"],
    ["copy", { noClobber: true }, file(), file(2), {}, {}, "unchanged"],
    ["copy", { noClobber: true }, file(), undefined, {}, {}, "askTarget"],
    ["copy", { noClobber: true }, file(), undefined, { target: "asked" }, {}, "copy"],
    ["copy", { update: true }, file(), undefined, {}, {}, "askTarget"],
    ["copy", { update: true }, file(1, 100), file(2, 200), {}, {}, "unchanged"],
    ["copy", { update: true }, file(1, 100), file(2, 100), {}, {}, "unchanged"],
    ["copy", { update: true }, file(1, 200), file(1, 100), {}, {}, "copy"],
    ["copy", {}, file(), directory, {}, {}, "refuse AlreadyExists"],
    ["copy", {}, file(), undefined, { rival: "mem:/other/f" }, {}, "refuse AlreadyExists"],
    ["copy", {}, file(), undefined, { clash: "waiting" }, {}, "defer clashes"],
    ["copy", {}, file(), undefined, { clash: "due" }, {}, "askTarget"],
    ["copy", {}, file(), file(), { clash: "due", target: "asked" }, {}, "refuse AlreadyExists"],
    ["copy", {}, directory, undefined, {}, {}, "list"],
    ["copy", { recursive: false }, directory, undefined, {}, {}, "refuse Failed"],
    ["copy", {}, link("../out"), undefined, {}, {}, "link"],
    ["copy", {}, link("../out"), undefined, {}, { source: { isLocal: false } }, "skip"],
    ["copy", {}, link("in"), undefined, {}, { source: { isLocal: false } }, "link"],
    ["copy", {}, link("in"), undefined, {}, { target: { ...TARGET, hasLinks: false } }, "skip"],
    ["copy", {}, { name: "f", type: "other" }, undefined, {}, {}, "skip"],
    ["move", {}, file(), file(), {}, {}, "copy"],
    ["move", {}, file(), undefined, {}, { areOneHost: true }, "rename"],
    ["move", {}, file(), undefined, { renameRefused: true }, { areOneHost: true }, "copy"],
    ["move", {}, file(), undefined, { occupant: "mem:/d" }, {}, "askTarget"],
    ["move", {}, file(), file(), { occupant: "mem:/d" }, {}, "refuse AlreadyExists"],
    ["move", {}, directory, directory, { occupant: "mem:/d" }, {}, "list"],
    ["move", {}, directory, undefined, {}, { areOneHost: true }, "rename"],
    ["move", {}, directory, directory, {}, { areOneHost: true }, "list"],
    ["move", { filters: [{ exclude: "x" }] }, directory, undefined, {}, { areOneHost: true }, "list"],
    ["move", {}, { name: "f", type: "other" }, undefined, {}, {}, "refuse Unsupported"],
    ["sync", {}, file(), file(), {}, {}, "unchanged"],
    ["sync", {}, file(2), file(), {}, {}, "copy"],
    ["sync", {}, file(1, 200), file(1, 100), {}, {}, "copy"],
    ["sync", { timeWindow: 100_000 }, file(1, 200), file(1, 100), {}, {}, "unchanged"],
    ["sync", { update: true }, file(1, 100), file(2, 100), {}, {}, "copy"],
    ["sync", {}, file(1, 100), file(1, 200), {}, {}, "askKeepsTimes"],
    ["sync", {}, file(1, 100), file(1, 200), { keepsTimes: "no" }, {}, "unchanged"],
    ["sync", {}, file(1, 100), file(1, 200), { keepsTimes: "yes" }, {}, "copy"],
    ["sync", {}, file(1, 100), file(1, 200), { keepsTimes: "unknown" }, {}, "compareBytes"],
    ["sync", {}, file(), file(1, 60, { timePrecision: 60_000 }), {}, {}, "askTimes"],
    ["sync", {}, file(), file(1, 60, { timePrecision: 60_000 }), {}, { haveExactSizes: false }, "askTimes"],
    ["sync", {}, file(1, -3e8), file(1, 200), { keepsTimes: "yes" }, {}, "compareBytes"],
    ["sync", {}, file(1, 8e9), file(1, 200), { sameBytes: true }, {}, "unchanged"],
    ["sync", { checksum: true }, file(), file(), {}, {}, "compareBytes"],
    ["sync", { checksum: true }, file(), file(), { sameBytes: false }, {}, "copy"],
    ["sync", {}, file(1, 100, { permissions: 0o600 }), file(1, 100, { permissions: 0o644 }), {}, {}, "unchanged"],
    [
      "sync",
      { preserve: true },
      file(1, 100, { permissions: 0o600 }),
      file(1, 100, { permissions: 0o644 }),
      {},
      {},
      "unchanged, setAttributes",
    ],
    ["sync", { followLinks: true }, link("nowhere"), undefined, {}, {}, "refuse NotFound"],
    ["sync", {}, link("x"), link("x"), {}, {}, "unchanged"],
    ["sync", { delete: true }, undefined, file(), {}, {}, "defer extras"],
    ["sync", { delete: true }, undefined, { ...file(), name: "f.0123456789abcdef.partial" }, {}, {}, "defer orphans"],
    ["sync", {}, directory, file(), {}, {}, "refuse AlreadyExists"],
    [
      "sync",
      { delete: true },
      { name: "f", type: "file" },
      directory,
      {},
      { source: { hasStat: true } },
      "refuse AlreadyExists",
    ],
    ["sync", { delete: true }, file(), directory, {}, { source: { hasStat: true } }, "defer extras, defer blocked"],
    ["sync", { delete: true }, directory, file(), {}, {}, "defer extras, defer blocked"],
    ["sync", { delete: true, filters: [{ exclude: "f/" }] }, file(), directory, {}, {}, "refuse AlreadyExists"],
    ["check", {}, file(), file(), {}, {}, "unchanged"],
    ["check", {}, file(), undefined, {}, {}, "differs missing"],
    ["check", {}, { ...file(), name: ".f" }, undefined, {}, {}, "askTarget"],
    ["check", {}, file(2), file(), {}, {}, "differs size"],
    ["check", {}, file(1, 200), file(), {}, {}, "differs time"],
    ["check", {}, file(), directory, {}, {}, "differs type"],
    ["check", {}, link("x"), link("y"), {}, {}, "differs content"],
  ])(
    "in a %s with %j, of %j and %j, knowing %j, between %j: %s",
    async (mode, options, source, target, known, ends, expected) => {
      const actions = decide(pairOf(source, target, known), await policyFor(mode, options, NOW), { ...ENDS, ...ends });
      expect(brief(actions)).toBe(expected);
      expect(structuredClone(actions)).toEqual(actions);
    },
  );

  it.each([
    ["copy", {}, { removesSource: false, exclusive: false, mustStay: false }],
    ["move", { noClobber: true }, { removesSource: true, exclusive: true }],
    ["sync", {}, { removesSource: false, mustStay: true }],
  ])("tells the executor all that sets a %s with %j apart", async (mode, options, writing) => {
    const pair = pairOf(file(), undefined, { target: "asked" });
    expect(decide(pair, await policyFor(mode, options, NOW), ENDS)).toMatchObject([writing]);
  });
});

it.each([
  ["copy", {}, "/a", "/b", []],
  ["copy", {}, "/a", "/a", [{ how: "onto" }]],
  ["copy", {}, "/a", "/a/b", [{ how: "into", ifWalked: "b" }]],
  ["copy", {}, "/a", "/A/b/c", [{ how: "into", ifSameAs: "../.." }]],
  ["sync", {}, "/a/b", "/a", []],
  ["sync", { delete: true }, "/a/b", "/a", [{ how: "over", ifWalked: "b" }]],
  ["move", {}, "/a/b", "/a", [{ how: "over" }, { how: "onto", ifSameAs: "." }]],
])("a %s with %j of the directory %s to %s has to rule out %j", async (mode, options, from, to, expected) =>
  expect(decideOverlaps(pairOf(directory, directory), { from, to }, await policyFor(mode, options, NOW))).toEqual(
    expected,
  ),
);

describe("an extra", () => {
  const present = (isHidden, seconds = 100) => ({ is: "present", source: file(1, seconds), target: file(), isHidden });
  it.each([
    ["f", { is: "absent" }, { isDeletable: true, isPair: false, actions: "" }],
    ["f", { is: "gone" }, { isDeletable: false, isPair: false, actions: "" }],
    ["f", { is: "unknown", error: { code: "Timeout" } }, { isDeletable: false, isPair: false, actions: "fail" }],
    ["f", { is: "alias", name: "F" }, { isDeletable: false, isPair: false, actions: "warn" }],
    ["f", present(false), { isDeletable: false, isPair: true, actions: "" }],
    ["f", present(false, NOW / 1000), { isDeletable: false, isPair: false, actions: "" }],
    ["f", present(true), { isDeletable: false, isPair: true, actions: "refuse Parse" }],
    [".f", present(true), { isDeletable: false, isPair: true, actions: "warn" }],
  ])("called %s, of which a second look shows %j, gives %j", async (path, verdict, expected) => {
    const policy = await policyFor("sync", { delete: true }, NOW);
    const { isDeletable = false, pair, actions } = decideOnVerdict({ end: 0, path }, verdict, policy);
    expect({ isDeletable, isPair: pair !== undefined, actions: brief(actions) }).toEqual(expected);
  });
});

describe("the deletions", () => {
  const deletions = [
    { path: "d", type: "directory" },
    { path: "d/e", type: "directory", isEmpty: true },
    { path: "f", type: "file" },
  ];
  it.each([
    ["sync", {}, {}, ["f", "d/e", "d"]],
    ["sync", {}, { hasFailed: true }, ["warn"]],
    ["sync", {}, { isSourceEmpty: true }, ["refuse Failed"]],
    ["sync", { force: true }, { isSourceEmpty: true }, ["f", "d/e", "d"]],
    ["sync", { maxDelete: 2 }, {}, ["f", "d/e", "d"]],
    ["sync", { maxDelete: 1 }, {}, ["refuse LimitExceeded"]],
    ["check", {}, { hasFailed: true }, ["differs extra, differs extra, differs extra"]],
  ])("of a %s with %j that found %j go in the rounds %j", async (mode, options, findings, expected) => {
    const rounds = decideDeletions(deletions, [], {}, await policyFor(mode, options, NOW), findings);
    expect(
      rounds.map((round) => (round[0].kind === "delete" ? round.map(({ path }) => path).join() : brief(round))),
    ).toEqual(expected);
  });
});
