// What can be measured: an aggregate, and the column that it takes.

import { isNumeric } from './cubes.js';

/**
 * @import {Column, Cube} from './cubes.js'
 * @typedef {[aggregate: string, column?: string]} Measure
 *
 * @typedef {object} Aggregate
 * @property {string} name
 * @property {(operand: string) => string} sql
 * @property {(column: Column) => boolean} takes
 * @property {boolean} [zeroIfEmpty] whether a chart draws a period with no rows at zero
 */

/** @param {string} name @param {string} call @returns {Aggregate} */
const ofNumbers = (name, call) => ({ name, sql: (x) => `${call}(${x})`, takes: isNumeric });

/** @param {number} percent @returns {Aggregate} */
const percentile = (percent) => ({
  name: `${percent}th percentile`,
  sql: (x) => `PERCENTILE_CONT(${percent / 100}) WITHIN GROUP (ORDER BY ${x})`,
  takes: isNumeric,
});

/** @type {Record<string, Aggregate>} */
export const AGGREGATES = {
  sum: { ...ofNumbers('Sum', 'SUM'), zeroIfEmpty: true },
  avg: ofNumbers('Average', 'AVG'),
  min: ofNumbers('Minimum', 'MIN'),
  max: ofNumbers('Maximum', 'MAX'),
  median: ofNumbers('Median', 'MEDIAN'),
  p25: percentile(25),
  p75: percentile(75),
  p90: percentile(90),
  p95: percentile(95),
  p99: percentile(99),
  distinct: {
    name: 'Distinct count',
    sql: (x) => `COUNT(DISTINCT ${x})`,
    takes: () => true,
    zeroIfEmpty: true,
  },
  count: { name: 'Count', sql: (x) => `COUNT(${x})`, takes: () => true, zeroIfEmpty: true },
};

const OPENING_SUMS = 5;

/** @param {Cube} cube @returns {Measure[]} */
export const openingMeasures = (cube) => [
  ['count'],
  ...cube.measures.slice(0, OPENING_SUMS).map((name) => /** @type {Measure} */ (['sum', name])),
];

/** @param {Measure} measure */
export const measureName = ([aggregate, column]) =>
  column === undefined ? 'Rows' : `${AGGREGATES[aggregate].name} of ${column}`;
