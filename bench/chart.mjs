import { short } from './harness.mjs';

const [WIDTH, LABELS, ROW, TOP] = [760, 390, 24, 44];

/** An SVG bar chart of `{work, value}` speed-ups, on a logarithmic scale. */
export function chart(title, bars) {
  const decades = Math.ceil(Math.log10(Math.max(10, ...bars.map(({ value }) => value))));
  const x = (value) => Math.round(LABELS + (Math.log10(value) / decades) * (WIDTH - LABELS - 60));
  const bottom = TOP + bars.length * ROW;
  const grid = Array.from({ length: decades + 1 }, (_, power) => 10 ** power).map(
    (value) =>
      `<path d="M${x(value)} ${TOP}V${bottom}" stroke="#ddd"/>` +
      `<text x="${x(value)}" y="${bottom + 18}" text-anchor="middle" fill="#666">${value}x</text>`,
  );
  const rows = bars.map(({ work, value }, row) => {
    const y = TOP + row * ROW;
    const end = x(Math.max(1, value));
    return (
      `<text x="${LABELS - 10}" y="${y + 17}" text-anchor="end">${work}</text>` +
      `<rect x="${LABELS}" y="${y + 3}" width="${end - LABELS}" height="18" fill="#bf4080"/>` +
      `<text x="${end + 6}" y="${y + 17}" font-weight="bold">${short(value)}x</text>`
    );
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 32}" font-family="sans-serif" font-size="13">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    `<text x="${WIDTH / 2}" y="26" text-anchor="middle" font-size="15" font-weight="bold">${title}</text>`,
    ...grid,
    ...rows,
    '</svg>\n',
  ].join('\n');
}
