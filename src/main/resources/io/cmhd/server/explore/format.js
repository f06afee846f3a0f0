// Numbers, dates and members as people read them, in the browser's language.

import { html } from 'lit-html';
import * as time from './time.js';

/** @import {Column, Value} from './cubes.js' */

/** @param {Intl.NumberFormatOptions} options */
const numbers = (options) => new Intl.NumberFormat(undefined, options);

const WHOLE = numbers({ maximumFractionDigits: 0 });
const CENTS = numbers({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
const SMALL = numbers({ maximumSignificantDigits: 3 });
const SHORT = numbers({ notation: 'compact', maximumSignificantDigits: 4 });
const POWER = numbers({ notation: 'scientific', maximumSignificantDigits: 4 });
const EXACT = numbers({ maximumFractionDigits: 20 });
const CHANGE = numbers({
  style: 'percent',
  minimumFractionDigits: 1,
  maximumFractionDigits: 1,
  signDisplay: 'exceptZero',
});

/** `Intl` reads all the digits of a text, which `Number` would round. @param {string | number} value */
const digits = (value) => /** @type {number} */ (value);

/** @param {string | number} value */
export const exact = (value) => EXACT.format(digits(value));

/** For an axis. @param {number} value */
export const short = (value) => (Math.abs(value) < 1e15 ? SHORT : POWER).format(value);

/** @param {string | number} value */
export function number(value) {
  const size = Math.abs(Number(value));
  if (size >= 1e12) return short(Number(value));
  if (!/[.eE]/.test(String(value)) || size >= 1e9) return WHOLE.format(digits(value));
  return (size > 0 && size < 0.1 ? SMALL : CENTS).format(digits(value));
}

/** A measure's value, with all its digits under the pointer. @param {Value} value */
export const amount = (value) =>
  value === null
    ? html`<span class="none" title="No value">–</span>`
    : html`<data value=${value} title=${exact(value)}>${number(value)}</data>`;

/** How a value differs from that of the period before. @param {Value} now @param {Value} before */
export function change(now, before) {
  const ratio =
    now === null ? Number.NaN : (Number(now) - Number(before)) / Math.abs(Number(before));
  const title = `Before: ${before === null ? 'no value' : exact(before)}`;
  if (!Number.isFinite(ratio)) return html`<span class="change none" title=${title}>–</span>`;
  const direction = ratio > 0 ? 'up' : ratio < 0 ? 'down' : 'none';
  return html`<span class="change ${direction}" title=${title}>${CHANGE.format(ratio)}</span>`;
}

/** @param {number} count */
export function bytes(count) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(count, 1)) / 3));
  return `${SMALL.format(count / 1000 ** power)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** @param {number} millis */
export const duration = (millis) =>
  millis < 1000
    ? `${exact(millis.toFixed(millis < 10 ? 1 : 0))} ms`
    : `${SMALL.format(millis / 1000)} s`;

/** @param {Intl.DateTimeFormatOptions} options */
const dates = (options) => new Intl.DateTimeFormat(undefined, { timeZone: 'UTC', ...options });

/** @type {Intl.DateTimeFormatOptions} */
const ON_DAY = { year: 'numeric', month: 'short', day: 'numeric' };
/** @type {Intl.DateTimeFormatOptions} */
const ON_CLOCK = { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' };

const YEAR = dates({ year: 'numeric' });
const MONTH = dates({ year: 'numeric', month: 'short' });
const MONTH_NAME = dates({ month: 'long' });
const DATE = dates(ON_DAY);
const MINUTE = dates({ ...ON_DAY, ...ON_CLOCK });
const SECOND = dates({ ...ON_DAY, ...ON_CLOCK, second: '2-digit' });
const DAY_ALONE = dates({ month: 'short', day: 'numeric' });
const MINUTE_ALONE = dates(ON_CLOCK);
const SECOND_ALONE = dates({ ...ON_CLOCK, second: '2-digit' });

/** @param {number} start @param {time.Grain} grain */
export function period(start, grain) {
  if (grain === 'week') return `Week of ${DATE.format(start)}`;
  if (grain === 'quarter') return `Q${new Date(start).getUTCMonth() / 3 + 1} ${YEAR.format(start)}`;
  const formats = {
    year: YEAR,
    month: MONTH,
    day: DATE,
    hour: MINUTE,
    minute: MINUTE,
    second: SECOND,
  };
  return formats[grain].format(start);
}

/** The same for an axis, where the neighbours say the rest. @param {number} start @param {time.Grain} grain */
export function tick(start, grain) {
  if (['year', 'quarter', 'month'].includes(grain)) return period(start, grain);
  if (start % time.DAY === 0) return DAY_ALONE.format(start);
  return (grain === 'second' ? SECOND_ALONE : MINUTE_ALONE).format(start);
}

/** @param {time.Range} span */
export function range(span) {
  const [from, to] = span;
  if (time.isWhole(span, 'day')) {
    const format = time.isWhole(span, 'year') ? YEAR : time.isWhole(span, 'month') ? MONTH : DATE;
    return format.formatRange(from, to - 1);
  }
  return (time.isWhole(span, 'minute') ? MINUTE : SECOND).formatRange(from, to);
}

/** A member's name. A number is a name here, so it gets no separators. @param {Column} column @param {Value} value */
export function member(column, value) {
  if (value === null) return '(no value)';
  if (value.trim() === '') return value ? '(blank)' : '(empty)';
  if (column.kind === 'DATE' && !Number.isNaN(time.parse(value)))
    return DATE.format(time.parse(value));
  const isPart = (/** @type {RegExp} */ name, /** @type {number} */ last) =>
    name.test(column.name) &&
    /^\d+$/.test(value) &&
    Number(column.min) >= 1 &&
    Number(column.max) <= last;
  if (isPart(/(^|[_ ])month([_ ](number|of[_ ]year))?$/i, 12)) {
    return MONTH_NAME.format(Date.UTC(2000, Number(value) - 1));
  }
  return isPart(/(^|[_ ])quarter$/i, 4) ? `Q${value}` : value;
}
