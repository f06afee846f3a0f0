// The parts from which the views write their SQL. Every name and value goes through here.

import { columnOf, isNumeric, keysOf } from './cubes.js';
import { AGGREGATES, measureName } from './measures.js';
import { cube, earlier, state } from './state.js';
import * as time from './time.js';

/**
 * @import {Value} from './cubes.js'
 * @import {Measure} from './measures.js'
 * @import {Filter} from './state.js'
 */

/** @param {string} identifier */
export const name = (identifier) => `"${identifier.replaceAll('"', '""')}"`;

/** @param {string} value */
const text = (value) => `'${value.replaceAll("'", "''")}'`;

export const table = () => `${name(cube.schema)}.${name(cube.name)}`;

/** A label that ORDER BY cannot take for one of the cube's columns. @param {string} label @returns {string} */
export const alias = (label) =>
  cube.columns.some((each) => each.name.toLowerCase() === label.toLowerCase())
    ? alias(`${label}_`)
    : name(label.slice(0, 120));

/** @param {string} column @param {string} value */
function literal(column, value) {
  const found = columnOf(cube, column);
  if (found.kind === 'VARCHAR') return text(value);
  if (/^(DATE|TIME)/.test(found.kind)) return `${found.kind} ${text(value)}`;
  const isPlain = isNumeric(found) && found.kind !== 'DOUBLE' && /^-?\d+(\.\d+)?$/.test(value);
  return isPlain ? value : `CAST(${text(value)} AS ${found.type})`;
}

/** @param {string} column @param {Value} value */
export const equals = (column, value) =>
  value === null ? `${name(column)} IS NULL` : `${name(column)} = ${literal(column, value)}`;

/** Whether any of some columns holds a text, in any case. @param {string[]} columns @param {string} part */
export function holds(columns, part) {
  const pattern = text(`%${part.replace(/[!%_]/g, '!$&')}%`);
  const asText = (/** @type {string} */ column) =>
    columnOf(cube, column).kind === 'VARCHAR' ? name(column) : `CAST(${name(column)} AS VARCHAR)`;
  return `(${columns.map((each) => `${asText(each)} ILIKE ${pattern} ESCAPE '!'`).join(' OR ')})`;
}

/** @param {Filter} filter */
function matches({ column, members, not }) {
  const keys = keysOf(cube, column);
  const each = members.map((path) =>
    path.map((value, at) => equals(keys[at], value)).join(' AND '),
  );
  // NOT would also drop the rows whose member is NULL.
  if (not) return `(${each.join(' OR ')}) IS NOT TRUE`;
  return each.length > 1 ? `(${each.join(' OR ')})` : each[0];
}

/** SQL's years run from 1 to 9999, and an end beyond them excludes nothing. @param {time.Range} range */
function during([from, to]) {
  const write = columnOf(cube, state.time).kind === 'DATE' ? time.toDay : time.toText;
  const bound = (/** @type {string} */ operator, /** @type {number} */ moment) =>
    /^(?!0000)\d/.test(write(moment))
      ? `${name(state.time)} ${operator} ${literal(state.time, write(moment))}`
      : `${name(state.time)} IS NOT NULL`;
  return `${bound('>=', from)} AND ${bound('<', to)}`;
}

/**
 * The conditions of the chosen range and filters.
 * @param {{except?: string, compared?: boolean}} [options] a column whose filter is left out; and
 *   whether to take in the period before, for {@link aggregates} to tell apart
 */
export function conditions({ except, compared = true } = {}) {
  const { range, filters } = state;
  const from = compared ? earlier()?.[0] : undefined;
  return [
    ...(range ? [during([from ?? range[0], range[1]])] : []),
    // In any order of clicks the text is the same, and so the server's plan is reused.
    ...filters
      .filter((each) => each.column !== except)
      .map(matches)
      .sort(),
  ];
}

/** @param {Measure} measure @param {string[]} only conditions on the rows that it takes @param {time.Range | null} [range] */
export function aggregate([kind, column], only, range = earlier() && state.range) {
  const call = AGGREGATES[kind].sql(column === undefined ? '*' : name(column));
  const all = range ? [...only, during(range)] : only;
  return all.length > 0 ? `${call}\n    FILTER (WHERE ${all.join(' AND ')})` : call;
}

/**
 * The items of a select list for a measure: its value and, in a comparison, its value before.
 * @param {Measure} measure @param {string[]} [only] @param {string} [label]
 */
export function aggregates(measure, only = [], label = measureName(measure)) {
  const now = `${aggregate(measure, only)} AS ${alias(label)}`;
  const before = earlier();
  return before
    ? [now, `${aggregate(measure, only, before)} AS ${alias(`${label} before`)}`]
    : [now];
}

/** @param {{items: string[], where: string[], groups?: (string | number)[], order?: (string | number)[]}} clauses */
export const select = ({ items, where, groups = [], order = [] }) =>
  [
    `SELECT ${items.join(items.join().length > 70 ? ',\n  ' : ', ')}`,
    `FROM ${table()}`,
    where.length > 0 && `WHERE ${where.join('\n  AND ')}`,
    groups.length > 0 && `GROUP BY ${groups.join(', ')}`,
    order.length > 0 && `ORDER BY ${order.join(', ')}`,
  ]
    .filter(Boolean)
    .join('\n');

/** One page of a list, and one row more, which tells whether another follows. @param {string} query @param {string} list @param {number} size */
export function paged(query, list, size) {
  const page = state.pages[list] ?? 0;
  return `${query}\nLIMIT ${size + 1}${page > 0 ? ` OFFSET ${page * size}` : ''}`;
}
