// The headline ratios as bars on a logarithmic axis.

export interface Bar {
  readonly label: string;
  readonly peer: string;
  readonly ratio: number;
}

const [WIDTH, LEFT, RIGHT, TOP, ROW] = [1000, 620, 70, 40, 24];

const escaped = (text: string): string => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

const text = (x: number, y: number, content: string, attributes = ""): string =>
  `<text x="${x.toFixed(1)}" y="${y}"${attributes}>${content}</text>`;

export function ratioChart(bars: readonly Bar[]): string {
  const decades = Math.max(1, Math.ceil(Math.log10(Math.max(...bars.map(({ ratio }) => ratio)))));
  const x = (ratio: number): number => LEFT + ((WIDTH - LEFT - RIGHT) * Math.max(0, Math.log10(ratio))) / decades;
  const bottom = TOP + ROW * bars.length;
  const ticks = Array.from({ length: decades + 1 }, (_, power) => 10 ** power).flatMap((ratio) => [
    `<path d="M${x(ratio).toFixed(1)} ${TOP}V${bottom}" stroke="#ddd"/>`,
    text(x(ratio), bottom + 16, `${ratio.toLocaleString("en-US")}×`, ' text-anchor="middle" fill="#666"'),
  ]);
  const rows = bars.flatMap(({ label, peer, ratio }, k) => {
    const y = TOP + ROW * k + 16;
    return [
      text(LEFT - 8, y, `${escaped(label)} <tspan fill="#666">vs ${escaped(peer)}</tspan>`, ' text-anchor="end"'),
      `<rect x="${LEFT}" y="${y - 12}" width="${(x(ratio) - LEFT).toFixed(1)}" height="16" fill="#2a6fb0"/>`,
      text(x(ratio) + 5, y, `${ratio.toLocaleString("en-US", { maximumSignificantDigits: 3 })}×`),
    ];
  });
  const title = "Times faster than the peer, in CPU time on the same data";
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 28}" font-family="sans-serif" font-size="13">`,
    `<title>${title}</title><rect width="100%" height="100%" fill="#fff"/>`,
    text(WIDTH / 2, 24, title, ' text-anchor="middle" font-weight="bold"'),
    ...ticks,
    ...rows,
    "</svg>\n",
  ].join("\n");
}
