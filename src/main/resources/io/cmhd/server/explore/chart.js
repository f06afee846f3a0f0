// Draws the trend with uPlot. A drag or a click on it chooses a range of time.

import { html, render } from 'lit-html';
import UPlot from 'uplot';
import { chooseRange } from './filters.js';
import * as format from './format.js';
import * as time from './time.js';

/**
 * @import {Value} from './cubes.js'
 *
 * @typedef {object} Trend
 * @property {string} name
 * @property {time.Grain} grain
 * @property {{starts: number[], values: Value[]}[]} lines the chosen range, and perhaps the one before
 * @property {number | null} gap what to draw for a period with no value
 */

const HEIGHT = 210;
const MOST_BARS = 62;
const PIXELS_PER_TICK = 84;

// These suit the light page and the dark one.
const INK = '#6270f0';
const MUTED = '#838a9c';
const GRID = '#838a9c26';

const box = Object.assign(document.createElement('div'), { className: 'chart', role: 'img' });
const tip = Object.assign(document.createElement('div'), { className: 'tip', hidden: true });

/** @type {Trend} */
let trend;
/** @type {unknown} */
let drawn;
/** @type {UPlot | undefined} */
let plot;
/** @type {time.Grain} */
let tickGrain = 'year';

const starts = () => trend.lines[0].starts;
const span = () => time.cover(starts()[0], starts()[starts().length - 1], trend.grain);
const hasBars = () => starts().length <= MOST_BARS;

/** Starts of the finest periods whose labels fit, if two in three are left out. @param {UPlot} self */
function ticks(self) {
  const room = Math.max(2, self.width / PIXELS_PER_TICK - 1);
  const coarser = time.GRAINS.slice(time.GRAINS.indexOf(trend.grain));
  tickGrain = coarser.find((each) => time.periods(span(), each) <= 3 * room) ?? 'year';
  const all = time.starts(span(), tickGrain).filter((start) => start >= span()[0]);
  const kept = all.filter((_, at) => at % Math.ceil(all.length / room) === 0);
  return tickGrain === trend.grain ? kept.map(middle) : kept;
}

/** @param {number} start */
const middle = (start) => (start + time.add(start, trend.grain, 1)) / 2;

/** @param {UPlot} self */
function showTip(self) {
  const { idx: at, left = -1 } = self.cursor;
  tip.hidden = at == null || left < 0;
  if (at == null) return;
  const lines = trend.lines.filter((line) => at < line.starts.length);
  render(
    lines.map(
      (line) => html`<p><span>${format.period(line.starts[at], trend.grain)}</span>
        <b>${format.amount(line.values[at])}</b></p>`,
    ),
    tip,
  );
  tip.style.left = `${left}px`;
  tip.classList.toggle('flipped', left > self.over.clientWidth / 2);
}

/** Chooses the periods between two places, in pixels. @param {UPlot} self @param {number} left @param {number} right */
function choosePeriods(self, left, right) {
  const [from, to] = span();
  const moment = (/** @type {number} */ x) =>
    Math.min(Math.max(self.posToVal(x, 'x'), from), to - 1);
  chooseRange(time.cover(moment(left), moment(right), trend.grain));
}

/** @param {UPlot} self */
function brushed(self) {
  const { left, width } = self.select;
  self.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  if (width > 0) choosePeriods(self, left, left + width);
}

/** @returns {UPlot.Options} */
function options() {
  const bars = UPlot.paths.bars?.({ size: [0.72, 64], radius: 0.08 });
  const line = UPlot.paths.linear?.();
  const font = `11px ${getComputedStyle(document.body).fontFamily}`;
  const axis = { font, stroke: MUTED, ticks: { show: false } };
  return {
    width: box.clientWidth || 600,
    height: HEIGHT,
    padding: [10, 14, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { setScale: false, dist: 4 }, bind: { dblclick: () => null } },
    scales: {
      x: { time: false, range: span },
      y: { range: (_, min, max) => UPlot.rangeNum(Math.min(min, 0), Math.max(max, 0), 0.05, true) },
    },
    axes: [
      {
        ...axis,
        size: 26,
        grid: { show: false },
        splits: ticks,
        values: (_, all) => all.map((each) => format.tick(time.floor(each, tickGrain), tickGrain)),
      },
      {
        ...axis,
        size: 52,
        grid: { stroke: GRID, width: 1 },
        values: (_, all) => all.map(format.short),
      },
    ],
    series: [
      {},
      {
        stroke: INK,
        width: 1.5,
        fill: () => (hasBars() ? `${INK}${trend.lines.length > 1 ? '44' : '99'}` : `${INK}22`),
        paths: (...all) => (hasBars() ? bars : line)?.(...all) ?? null,
        points: { show: () => trend.gap === null && !hasBars(), size: 3, fill: INK },
      },
      { stroke: MUTED, width: 1.5, dash: [4, 4], points: { show: () => starts().length === 1 } },
    ],
    hooks: { setCursor: [showTip], setSelect: [brushed] },
  };
}

/** @param {UPlot.AlignedData} data */
function create(data) {
  const created = new UPlot(options(), data, box);
  created.over.append(tip);
  created.over.addEventListener('click', (event) => {
    const x = event.clientX - created.over.getBoundingClientRect().left;
    choosePeriods(created, x, x);
  });
  const fit = () => created.setSize({ width: box.clientWidth, height: HEIGHT });
  new ResizeObserver(() => box.clientWidth > 0 && fit()).observe(box);
  return created;
}

/**
 * The chart's element.
 * @param {unknown} source the chart is drawn again only when this is another object
 * @param {() => Trend} describe
 */
export function chart(source, describe) {
  if (source === drawn) return box;
  drawn = source;
  trend = describe();
  const heights = (/** @type {Value[]} */ values) =>
    starts().map((_, at) => {
      const height = values[at] === null ? trend.gap : Number(values[at]);
      return Number.isFinite(height) ? height : null;
    });
  /** @type {UPlot.AlignedData} */
  const data = [
    starts().map(middle),
    heights(trend.lines[0].values),
    heights(trend.lines[1]?.values ?? []),
  ];
  if (plot) plot.setData(data);
  else plot = create(data);
  box.ariaLabel = `${trend.name} by ${trend.grain}, ${format.range(span())}`;
  return box;
}
