import { expect, it } from "vitest";
import { listedTime, recentTime } from "./time.ts";

it.each([
  ["earlier this year", 3, 9, "2023-06-15", "2023-03-09"],
  ["later in the year as last year's", 9, 9, "2023-06-15", "2022-09-09"],
  ["a few hours ahead as this year's", 6, 16, "2023-06-15", "2023-06-16"],
  ["in a zone where the new year has begun", 1, 1, "2023-12-31", "2024-01-01"],
  ["of 29 February as the last leap year's", 2, 29, "2024-01-10", "2020-02-29"],
])("reads a date %s", (_, month, day, today, date) => {
  const { modified } = recentTime(month, day, { hour: "01", minute: "30" }, new Date(`${today}T20:00Z`));
  expect(modified).toEqual(new Date(`${date}T01:30Z`));
});

it.each([
  [2023, 2, 29],
  [2023, 4, 31],
  [2023, 13, 1],
  [2023, 1, 0],
  [0, 1, 1],
])("knows that there is no day %i-%i-%i", (year, month, day) => {
  expect(listedTime(year, month, day)).toEqual({});
});
