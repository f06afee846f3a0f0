// A tile for each measure. The one that is pressed is charted, and ranks the members.

import { html, nothing } from 'lit-html';
import { card } from './card.js';
import { icon, menu, submitted, tool } from './controls.js';
import { columnOf } from './cubes.js';
import * as format from './format.js';
import { AGGREGATES, measureName } from './measures.js';
import * as sql from './sql.js';
import { cube, earlier, redraw, state, update } from './state.js';

/**
 * @import {Value} from './cubes.js'
 * @import {Measure} from './measures.js'
 */

/** The column in the form for a new measure, which decides the aggregates on offer. */
let draftColumn = '';

/** @param {Measure} measure */
function add(measure) {
  const known = state.measures.findIndex((each) => measureName(each) === measureName(measure));
  update(
    known >= 0
      ? { focus: known }
      : { measures: [...state.measures, measure], focus: state.measures.length },
  );
}

/** @param {number} position */
const remove = (position) =>
  update({
    measures: state.measures.filter((_, at) => at !== position),
    focus: Math.max(0, state.focus - Number(position <= state.focus)),
  });

function addMenu() {
  const names = [...new Set([...cube.measures, ...cube.columns.map((each) => each.name)])];
  const column = columnOf(cube, names.includes(draftColumn) ? draftColumn : names[0]);
  const changed = (/** @type {{target: HTMLSelectElement}} */ event) => {
    draftColumn = event.target.value;
    redraw();
  };
  const submit = submitted(({ aggregate }) =>
    add(aggregate ? [aggregate, column.name] : ['count']),
  );
  return menu(
    'measure',
    html`${icon('add')}Measure`,
    html`<form @submit=${submit}>
      <label>Column <select name="column" @change=${changed}>
        ${names.map((name) => html`<option value=${name} .selected=${name === column.name}>${name}</option>`)}
      </select></label>
      <label>Aggregate <select name="aggregate">
        ${Object.entries(AGGREGATES)
          .filter(([, each]) => each.takes(column))
          .map(([key, each]) => html`<option value=${key}>${each.name}</option>`)}
        ${html`<option value="">Count of all rows</option>`}
      </select></label>
      <button class="primary">Add</button>
    </form>`,
  );
}

/** @param {Measure} measure @param {number} position @param {Value[]} values now and, in a comparison, before */
function tile(measure, position, [now, before]) {
  const name = measureName(measure);
  return html`<div class="tile">
    <button type="button" aria-pressed=${position === state.focus} @click=${() => update({ focus: position })}>
      <span class="name" title=${name}>${name}</span>
      <strong>${format.amount(now)}</strong>
      ${before === undefined ? nothing : html`<small>${format.change(now, before)} from ${format.amount(before)}</small>`}
    </button>
    ${state.measures.length > 1 ? tool('close', `Remove ${name}`, () => remove(position)) : nothing}
  </div>`;
}

export function totals() {
  const width = earlier() ? 2 : 1;
  const items = state.measures.flatMap((each) => sql.aggregates(each));
  return card({
    kind: 'totals',
    name: 'Totals',
    sql: sql.select({ items, where: sql.conditions() }),
    body: ({ rows: [row] }) =>
      state.measures.map((each, at) => tile(each, at, row.slice(at * width, (at + 1) * width))),
    head: addMenu(),
  });
}
