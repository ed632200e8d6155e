import { fixed } from './page.js';

export interface Panel {
  readonly title: string;
  readonly xLabel: string;
  readonly xs: readonly number[];
  /** One line for each name in the legend, with a value for each x. */
  readonly lines: readonly (readonly number[])[];
}

const WIDTH = 900;
const HEIGHT = 340;
const TOP = 62;
const BOTTOM = HEIGHT - 50;
const LEFT_MARGIN = 62;
const RIGHT_MARGIN = 14;
const LABEL_MARGIN = 16;
/** Up to this many points, each gets a dot and a tick of its own. */
const FEW_POINTS = 8;
/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00'];

const text = (x: number, y: number, words: string, attributes = 'text-anchor="middle"'): string =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${words}</text>`;

/** Round values that enclose the given ones. */
export function ticksFor(values: readonly number[]): number[] {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const rough = Math.max(1, (high - low) / 6);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(2, Math.ceil(high / step) - first + 1) }, (_, i) => (first + i) * step);
}

function scale(ticks: readonly number[], from: number, to: number): (value: number) => number {
  return (value) => +(from + ((to - from) * (value - ticks[0])) / (ticks[ticks.length - 1] - ticks[0])).toFixed(1);
}

function drawPanel({ title, xLabel, xs, lines }: Panel, left: number, right: number): string[] {
  const isFew = xs.length <= FEW_POINTS;
  const xTicks = isFew ? xs : ticksFor(xs);
  const yTicks = ticksFor(lines.flat());
  const x = scale(xTicks, left + 8, right - 8);
  const y = scale(yTicks, BOTTOM, TOP);
  return [
    text((left + right) / 2, TOP - 12, title, 'text-anchor="middle" font-weight="bold"'),
    text((left + right) / 2, BOTTOM + 38, xLabel),
    ...xTicks.map((tick) => text(x(tick), BOTTOM + 18, String(tick))),
    ...yTicks.map((tick) => text(left - 5, y(tick) + 4, fixed(tick), 'text-anchor="end"')),
    `<path stroke="#ddd" d="${yTicks.map((tick) => `M${left} ${y(tick)}H${right}`).join('')}"/>`,
    ...lines.flatMap((values, line) => [
      `<polyline fill="none" stroke="${COLOURS[line]}" stroke-width="2" points="${values.map((value, i) => `${x(xs[i])},${y(value)}`).join(' ')}"/>`,
      ...(isFew ? values : []).map(
        (value, i) => `<circle cx="${x(xs[i])}" cy="${y(value)}" r="3" fill="${COLOURS[line]}"/>`,
      ),
    ]),
  ];
}

/** Line charts side by side under one legend, as an SVG file. */
export function linePlot(yLabel: string, legend: readonly string[], panels: readonly Panel[]): string {
  const panelWidth = Math.floor((WIDTH - LABEL_MARGIN) / panels.length);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    text(-(TOP + BOTTOM) / 2, LABEL_MARGIN, yLabel, 'text-anchor="middle" transform="rotate(-90)"'),
    ...legend.flatMap((name, line) => {
      const left = WIDTH / 2 + 130 * (line - legend.length / 2) + 30;
      return [
        `<path d="M${left} 18h22" stroke="${COLOURS[line]}" stroke-width="3"/>`,
        text(left + 28, 22, name, 'text-anchor="start"'),
      ];
    }),
    ...panels.flatMap((panel, i) => {
      const left = LABEL_MARGIN + i * panelWidth;
      return drawPanel(panel, left + LEFT_MARGIN, left + panelWidth - RIGHT_MARGIN);
    }),
    '</svg>\n',
  ].join('\n');
}
