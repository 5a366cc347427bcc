import fs from "node:fs";
import { chart } from "./chart.ts";

const PAGE = new URL("../docs/benchmark.md", import.meta.url);
const TABLE = /^\| work .*\n\|[-| ]+\n((?:\|.*\n)*)/m;
const PEERS = /^(lftp|rclone|curl|scp|cp) /;

/** A result. `ratio` is urlop's figure over the best of those that it stands against. */
export interface Row {
  figure: string;
  against: string;
  ratio?: number;
  target?: number;
}

export interface Measure {
  name: string;
  take(): Promise<Row>;
}

export function cellsOf(name: string, { figure, against, ratio, target }: Row): string[] {
  if (ratio === undefined || target === undefined) return [name, figure, against, "", ""];
  return [name, figure, against, ratio.toFixed(2), `${target}${ratio > target ? ", missed" : ""}`];
}

/** Puts a result into the docs' table, over the row of the same name, and draws the chart anew. */
export function save(order: string[], result: string[]): void {
  const page = fs.readFileSync(PAGE, "utf8");
  const old = (TABLE.exec(page)?.[1] ?? "").split("\n").map((line) => line.split(/ *\| */).slice(1, -1));
  const rows = order.flatMap((name) => [result, ...old].filter(([first]) => first === name).slice(0, 1));
  const head = ["work", "urlop", "against", "ratio", "target"];
  const lines = [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |\n`);
  fs.writeFileSync(PAGE, page.replace(TABLE, lines.join("")));
  const races = rows.filter(([, , against = ""]) => PEERS.test(against));
  const bars = races.map(([name = "", , , ratio, target = ""]) => ({
    name,
    ratio: Number(ratio),
    target: Number.parseFloat(target),
  }));
  fs.writeFileSync(new URL("benchmark.svg", PAGE), chart(bars));
}
