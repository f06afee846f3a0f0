// The measure in focus, over time.

import { html } from 'lit-html';
import { card } from './card.js';
import { chart } from './chart.js';
import { choice, empty } from './controls.js';
import { columnOf } from './cubes.js';
import { AGGREGATES, measureName } from './measures.js';
import * as sql from './sql.js';
import { cube, earlier, focused, state, update } from './state.js';
import * as time from './time.js';

/** @import {Value} from './cubes.js' */

const USUAL_POINTS = 400;
const MOST_POINTS = 4000;

/** @param {Value[][]} rows a period's start, its value, and its value in the range before @param {time.Range} range @param {time.Grain} grain */
function series(rows, range, grain) {
  const byStart = new Map(rows.map((row) => [time.parse(row[0] ?? ''), row]));
  const line = (/** @type {time.Range} */ span, /** @type {number} */ item) => {
    const starts = time.starts(span, grain);
    return { starts, values: starts.map((start) => byStart.get(start)?.[item] ?? null) };
  };
  const before = earlier();
  return before ? [line(range, 1), line(before, 2)] : [line(range, 1)];
}

export function trend() {
  const column = columnOf(cube, state.time);
  const range = state.range ?? time.extent(column);
  const within = (/** @type {number} */ points) =>
    time.grainsOf(column).filter((each) => each === 'year' || time.periods(range, each) <= points);
  const grains = within(MOST_POINTS);
  const grain = grains.find((each) => each === state.grain) ?? within(USUAL_POINTS)[0];
  const choose = (/** @type {string} */ chosen) =>
    update({ grain: /** @type {time.Grain} */ (chosen) });
  const start = `DATE_TRUNC('${grain}', ${sql.name(column.name)}) AS ${sql.alias(grain)}`;
  return card({
    kind: 'trend',
    name: 'Over time',
    head: html`<h2>${measureName(focused())}</h2>
      ${choice(
        'Period',
        grains.map((each) => [each, `by ${each}`]),
        grain,
        choose,
      )}
      <span class="hint">of ${column.name}</span>`,
    sql: sql.select({
      items: [start, ...sql.aggregates(focused())],
      where: sql.conditions(),
      groups: [1],
      order: [1],
    }),
    body: ({ rows }) =>
      rows.some((row) => row[0] !== null)
        ? chart(rows, () => ({
            name: measureName(focused()),
            grain,
            lines: series(rows, range, grain),
            gap: AGGREGATES[focused()[0]].zeroIfEmpty ? 0 : null,
          }))
        : empty(),
  });
}
