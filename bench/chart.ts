const [LEFT, TOP, ROW, UNIT] = [250, 50, 22, 170];

/** A bar for each race: green where urlop is the fastest, and orange where it is not. */
export function chart(bars: { name: string; ratio: number; target: number }[]): string {
  const xOf = (ratio: number): number => Math.round(LEFT + ratio * UNIT);
  const width = xOf(Math.max(2, ...bars.flatMap(({ ratio, target }) => [ratio, target]))) + 20;
  const height = TOP + bars.length * ROW + 10;
  const rows = bars.flatMap(({ name, ratio, target }, index) => {
    const y = TOP + index * ROW;
    return [
      `<text x="${LEFT - 8}" y="${y + 13}" text-anchor="end">${name}</text>`,
      `<rect x="${LEFT}" y="${y}" width="${xOf(ratio) - LEFT}" height="17" fill="${ratio <= 1 ? "#8fd19e" : "#f5b870"}"/>`,
      `<text x="${LEFT + 4}" y="${y + 13}">${ratio.toFixed(2)}</text>`,
      `<path d="M${xOf(target)} ${y}v17" stroke="#000" stroke-width="2"/>`,
    ];
  });
  const title = "urlop's time over the fastest peer's. Shorter is better; a black mark is the target.";
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="13">`,
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text x="10" y="20">${title}</text>`,
    `<text x="${xOf(1)}" y="${TOP - 8}" text-anchor="middle">the fastest peer</text>`,
    ...rows,
    `<path d="M${xOf(1)} ${TOP - 4}V${height - 8}" stroke="#555" stroke-dasharray="3"/>`,
    "</svg>\n",
  ].join("\n");
}
