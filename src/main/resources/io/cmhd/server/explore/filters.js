// The bar that holds the range of time and the filters, which every view of the data obeys.

import { html, nothing } from 'lit-html';
import { choice, closeMenus, icon, menu, submitted, tool } from './controls.js';
import { columnOf, timeColumns } from './cubes.js';
import * as format from './format.js';
import { cube, earlier, state, update } from './state.js';
import * as time from './time.js';

/** @import {Filter} from './state.js' */

/** The filters with another in place of a column's. One with no members is none. @param {Filter} filter */
export function withFilter(filter) {
  const all = state.filters.some((each) => each.column === filter.column)
    ? state.filters.map((each) => (each.column === filter.column ? filter : each))
    : [...state.filters, filter];
  return all.filter((each) => each.members.length > 0);
}

/** @param {time.Range | null} range */
export function chooseRange(range) {
  closeMenus();
  update({ range, grain: '', compare: state.compare && range !== null });
}

function rangeMenu() {
  const column = columnOf(cube, state.time);
  const [from, to] = state.range ?? time.extent(column);
  const apply = submitted(({ first, last }) => {
    const ends = [time.parse(first), time.parse(last)];
    chooseRange(time.cover(Math.min(...ends), Math.max(...ends), 'day'));
  });
  const day = (/** @type {string} */ name, /** @type {number} */ moment) =>
    html`<input type="date" name=${name} max="9999-12-31" required .value=${time.toDay(moment)}>`;
  return menu(
    'range',
    html`${icon('calendar')}${state.range ? format.range(state.range) : 'All time'}${icon('down')}`,
    html`${[{ name: 'All time', range: null }, ...time.lastRanges(column)].map(
      ({
        name,
        range,
      }) => html`<button class="item" type="button" @click=${() => chooseRange(range)}>
        ${name}<small>${format.range(range ?? time.extent(column))}</small>
      </button>`,
    )}
    <form @submit=${apply}>
      <label>From ${day('first', from)}</label><label>To ${day('last', to - 1)}</label>
      <button class="primary">Apply</button>
    </form>`,
  );
}

/** With no range chosen, a comparison takes the latest one that has a period before it. */
function toggleComparison() {
  const column = columnOf(cube, state.time);
  const [first, end] = time.extent(column);
  const laterHalf = time.cover((first + end) / 2, end - 1, time.grainsOf(column)[0]);
  const range = state.range ?? time.lastRanges(column).at(-1)?.range ?? laterHalf;
  update({ range, compare: !earlier() });
}

function timeControls() {
  const columns = timeColumns(cube).map((each) => [each.name]);
  const before = earlier();
  const choose = (/** @type {string} */ name) => update({ time: name, range: null, grain: '' });
  return html`${columns.length > 1 ? choice('Column of time', columns, state.time, choose) : nothing}
    ${rangeMenu()}
    <button class="compare" type="button" aria-pressed=${before !== null} @click=${toggleComparison}
      title="Compare with the period before">${before ? `vs. ${format.range(before)}` : 'Compare'}</button>`;
}

/** @param {Filter} filter */
function chip(filter) {
  const { column, members, not } = filter;
  const names = members.map((path) => format.member(columnOf(cube, column), path.at(-1) ?? null));
  const invert = () => update({ filters: withFilter({ column, members, not: !not }) });
  const remove = () => update({ filters: withFilter({ column, members: [] }) });
  return html`<span class="chip">${column}
    <button class="verb" type="button" title=${not ? 'Keep only these' : 'Leave these out'}
      @click=${invert}>${not ? 'is not' : 'is'}</button>
    <b title=${names.join(', ')}>${names.slice(0, 2).join(', ')}</b>
    ${names.length > 2 ? `+${names.length - 2}` : nothing}
    ${tool('close', `Remove the filter on ${column}`, remove)}</span>`;
}

export function filterBar() {
  const clear = () =>
    update({ filters: [], range: null, grain: '', compare: false, cell: [], by: {} });
  const drag = state.time ? ', or drag across the chart,' : '';
  const hint = state.view === 'overview' ? `Click a member${drag} to filter.` : 'No filters';
  return html`<div class="bar filters" role="group" aria-label="Filters">
    ${state.time ? timeControls() : nothing}
    ${state.filters.map(chip)}
    ${
      state.filters.length > 0 || state.range
        ? html`<button class="plain clear" type="button" @click=${clear}>Clear all</button>`
        : html`<span class="hint">${hint}</span>`
    }
  </div>`;
}
