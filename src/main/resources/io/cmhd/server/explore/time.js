// Periods of time. A moment is milliseconds from 1970 on a clock with no zone, as in a cube.

/**
 * @import {Column} from './cubes.js'
 * @typedef {[from: number, to: number]} Range It holds `from`, and ends just before `to`.
 * @typedef {keyof typeof LENGTHS} Grain
 */

export const DAY = 86_400_000;

/** Of months and longer, the average. */
const LENGTHS = {
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: DAY,
  week: 7 * DAY,
  month: 30.44 * DAY,
  quarter: 91.31 * DAY,
  year: 365.25 * DAY,
};

/** @type {Partial<Record<Grain, number>>} */
const MONTHS = { month: 1, quarter: 3, year: 12 };

export const GRAINS = /** @type {Grain[]} */ (Object.keys(LENGTHS));

const FIRST_MONDAY = 4 * DAY;

/** @param {string} text a date or a timestamp */
export const parse = (text) =>
  Date.parse(text.includes(' ') ? `${text.replace(' ', 'T').slice(0, 23)}Z` : text);

/** @param {number} moment @returns {string} such as 2024-01-31 12:00:00 */
export const toText = (moment) => new Date(moment).toISOString().slice(0, -5).replace('T', ' ');

/** @param {number} moment */
export const toDay = (moment) => toText(moment).slice(0, -9);

/** The start of a moment's period. @param {number} moment @param {Grain} grain @returns {number} */
export function floor(moment, grain) {
  const months = MONTHS[grain];
  if (!months) {
    return Math.floor((moment - FIRST_MONDAY) / LENGTHS[grain]) * LENGTHS[grain] + FIRST_MONDAY;
  }
  const date = new Date(floor(moment, 'day'));
  date.setUTCMonth(date.getUTCMonth() - (date.getUTCMonth() % months), 1);
  return date.getTime();
}

/** @param {number} start of a period @param {Grain} grain @param {number} count */
export function add(start, grain, count) {
  const months = MONTHS[grain];
  const date = new Date(start);
  return months
    ? date.setUTCMonth(date.getUTCMonth() + months * count)
    : start + count * LENGTHS[grain];
}

/** The whole periods from one moment's to another's. @param {number} first @param {number} last @param {Grain} grain @returns {Range} */
export const cover = (first, last, grain) => [
  floor(first, grain),
  add(floor(last, grain), grain, 1),
];

/** The start of each period that meets a range. @param {Range} range @param {Grain} grain */
export function starts([from, to], grain) {
  const all = [];
  for (let start = floor(from, grain); start < to; start = add(start, grain, 1)) all.push(start);
  return all;
}

/** About how many periods a range has. @param {Range} range @param {Grain} grain */
export const periods = ([from, to], grain) => (to - from) / LENGTHS[grain];

/** @param {Range} range @param {Grain} grain */
export const isWhole = (range, grain) => range.every((end) => floor(end, grain) === end);

/** As many months before whole months, and else as long a time. @param {Range} range @returns {Range} */
export function before(range) {
  const [from, to] = range;
  return isWhole(range, 'month')
    ? [add(from, 'month', -starts(range, 'month').length), from]
    : [from - (to - from), from];
}

/** @param {Column} column */
export const grainsOf = (column) =>
  GRAINS.slice(column.kind === 'DATE' ? GRAINS.indexOf('day') : 0);

/** From a column's first value to its last. @param {Column} column */
export const extent = (column) =>
  cover(parse(column.min ?? ''), parse(column.max ?? ''), grainsOf(column)[0]);

/**
 * Ranges that end with the data, and are at most half of it, so that each has a period before.
 * @param {Column} column
 */
export function lastRanges(column) {
  const [first, end] = extent(column);
  /** @type {[string, number, Grain][]} */
  const lengths = [
    ['minute', 60, 'second'],
    ['hour', 60, 'minute'],
    ['24 hours', 24, 'hour'],
    ['7 days', 7, 'day'],
    ['30 days', 30, 'day'],
    ['3 months', 3, 'month'],
    ['12 months', 12, 'month'],
    ['5 years', 5, 'year'],
  ];
  return lengths
    .filter(([, , grain]) => grainsOf(column).includes(grain))
    .map(([name, count, grain]) => {
      const to = cover(first, end - 1, grain)[1];
      return { name: `Last ${name}`, range: /** @type {Range} */ ([add(to, grain, -count), to]) };
    })
    .filter(({ range: [from, to] }) => to - from <= (end - first) / 2)
    .slice(-5);
}
