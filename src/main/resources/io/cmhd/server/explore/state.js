// All that the user has chosen. It lives in the URL's fragment, so reload and Back work.

import { dimensionsOf, isCalendar, keysOf, timeColumns } from './cubes.js';
import { AGGREGATES, openingMeasures } from './measures.js';
import * as time from './time.js';

/**
 * @import {Cube, Value} from './cubes.js'
 * @import {Measure} from './measures.js'
 *
 * @typedef {object} Filter
 * @property {string} column
 * @property {Value[][]} members each has a value for every one of the column's keys
 * @property {boolean} [not] whether to keep all the others
 *
 * @typedef {object} State
 * @property {string} cube
 * @property {string} view
 * @property {Filter[]} filters
 * @property {Measure[]} measures
 * @property {number} focus which of the measures is charted and ranks the members
 * @property {string} time the column of time; empty if the cube has none
 * @property {time.Range | null} range
 * @property {time.Grain | ''} grain empty lets the chart choose
 * @property {boolean} compare
 * @property {Record<string, string>} by the column that a dimension shows, by the dimension's number
 * @property {Record<string, string>} search the text that its members must hold
 * @property {Record<string, number>} pages by the name of each list that is past its first page
 * @property {string[]} rows of the pivot
 * @property {string} across the column whose members are the pivot's columns, or empty
 * @property {boolean} byName whether the pivot is in order of names, and not of values
 * @property {[string, Value][]} cell columns and values, to which the view of rows is narrowed
 * @property {[column: string, descending: boolean] | null} sort of the view of rows
 * @property {string} sql the statement that was last run by hand
 */

/** @type {Cube[]} */
export let cubes = [];
/** @type {Cube} */
export let cube;
/** @type {State} */
export let state;

/** @param {Cube} each */
export const cubeKey = (each) =>
  cubes.every((other) => other.schema === each.schema) ? each.name : `${each.schema}.${each.name}`;

/** @returns {State} */
function opening() {
  const times = timeColumns(cube);
  const dimensions = dimensionsOf(cube);
  const deep = dimensions.find((each) => each.levels.length > 1 && !isCalendar(cube, each));
  return {
    cube: cubeKey(cubes[0]),
    view: 'overview',
    filters: [],
    measures: openingMeasures(cube),
    focus: 0,
    time: times[0]?.name ?? '',
    range: null,
    grain: '',
    compare: false,
    by: {},
    search: {},
    pages: {},
    rows: (deep ?? dimensions[0])?.levels.slice(0, 2) ?? [],
    across: '',
    byName: false,
    cell: [],
    sort: null,
    sql: '',
  };
}

/** @param {unknown} value */
const isText = (value) => typeof value === 'string';
/** @param {unknown} value */
const isFlag = (value) => typeof value === 'boolean';
/** @param {unknown} value */
const isValue = (value) => value === null || isText(value);
/** @param {unknown} value */
const isCount = (value) => Number.isSafeInteger(value) && Number(value) >= 0;
/** @param {unknown} name */
const isColumn = (name) => cube.columns.some((each) => each.name === name);

/**
 * What a URL may say, as it may have been edited, or made for another model. A test may also throw.
 * @type {{[Key in keyof State]: (value: State[Key]) => boolean}}
 */
const VALID = {
  cube: (key) => key === cubeKey(cube),
  view: isText,
  filters: (filters) =>
    filters.every(
      ({ column, members }) =>
        isColumn(column) &&
        members.length > 0 &&
        members.every((path) => path.length === keysOf(cube, column).length && path.every(isValue)),
    ),
  measures: (measures) =>
    measures.length > 0 &&
    measures.every(([aggregate, column]) =>
      column === undefined
        ? aggregate === 'count'
        : cube.columns.some((each) => each.name === column && AGGREGATES[aggregate].takes(each)),
    ),
  focus: (focus) => isCount(focus) && focus < state.measures.length,
  time: (name) => timeColumns(cube).some((each) => each.name === name),
  range: (range) =>
    Boolean(state.time && range?.length === 2 && range[0] < range[1] && range.map(time.toText)),
  grain: (grain) => time.GRAINS.some((each) => each === grain),
  compare: isFlag,
  by: (by) =>
    Object.entries(by).every(([number, column]) => {
      const { levels, attributes } = cube.dimensions[Number(number)];
      return [...levels, ...attributes].includes(column);
    }),
  search: (search) => Object.values(search).every(isText),
  pages: (pages) => Object.values(pages).every(isCount),
  rows: (rows) => rows.every(isColumn),
  across: isColumn,
  byName: isFlag,
  cell: (cell) => cell.every(([column, value]) => isColumn(column) && isValue(value)),
  sort: (sort) => isColumn(sort?.[0]),
  sql: isText,
};

function read(fragment = location.hash) {
  const given = new URLSearchParams(fragment.slice(1));
  cube = cubes.find((each) => cubeKey(each) === given.get('cube')) ?? cubes[0];
  state = opening();
  for (const [key, isValid] of Object.entries(VALID)) {
    const text = given.get(key);
    if (text === null) continue;
    try {
      const value = isText(Reflect.get(state, key)) ? text : JSON.parse(text);
      if (isValid(/** @type {never} */ (value))) Reflect.set(state, key, value);
    } catch {
      // That part stays as the page opens.
    }
  }
}

/** The fragment for some changes to the state. It leaves out what is as the page opens. @param {Partial<State>} changes */
export function link(changes) {
  const usual = opening();
  const parts = Object.entries({ ...state, pages: {}, ...changes })
    .filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(Reflect.get(usual, key)))
    .map(([key, value]) => [key, isText(value) ? value : JSON.stringify(value)]);
  return `#${new URLSearchParams(parts)}`;
}

/** Asks for the page to be drawn again. */
export const redraw = () => dispatchEvent(new Event('redraw'));

/** @param {string} fragment @param {boolean} [replace] whether Back is to pass over the present state */
export function go(fragment, replace = false) {
  const same = fragment === (location.hash || '#');
  history[replace || same ? 'replaceState' : 'pushState'](null, '', fragment);
  read();
  dispatchEvent(new Event('statechange'));
}

/** Every list returns to its first page, unless the changes have `pages`. @param {Partial<State>} changes */
export const update = (changes) => go(link(changes));

/** Does something as if some changes had been made. @param {Partial<State>} changes @param {() => unknown} act */
export function supposing(changes, act) {
  const real = state;
  read(link(changes));
  try {
    act();
  } finally {
    state = real;
  }
}

/** @param {Cube[]} all of the model; at least one */
export function useCubes(all) {
  cubes = all;
  read();
}

addEventListener('popstate', () => {
  if (cubes.length > 0) read();
  redraw();
});

/** The measure in focus. */
export const focused = () => state.measures[state.focus];

/** The range that the chosen one is compared with, or null. */
export const earlier = () => (state.compare && state.range ? time.before(state.range) : null);
