// A table of measures by some columns, with subtotals. Another column's members may go across.

import { html, nothing } from 'lit-html';
import { ask } from './answers.js';
import { card, failed } from './card.js';
import { choice, empty, pager, tool } from './controls.js';
import { columnOf } from './cubes.js';
import * as format from './format.js';
import { measureName } from './measures.js';
import * as sql from './sql.js';
import { cube, earlier, focused, state, update } from './state.js';

/**
 * @import {Value} from './cubes.js'
 * @import {Measure} from './measures.js'
 * @typedef {{label: string, measure: Measure, cell: [string, Value][]}} Heading Of a column of values.
 */

const PAGE_ROWS = 100;
const PAGE_COLUMNS = 10;

function controls() {
  const { rows, across, byName } = state;
  const free = cube.columns.map((each) => [each.name]).filter(([name]) => !rows.includes(name));
  const chip = (/** @type {string} */ name) =>
    html`<span class="chip"><b>${name}</b>
      ${tool('close', `Remove ${name}`, () => update({ rows: rows.filter((each) => each !== name) }))}</span>`;
  const addRow = (/** @type {string} */ name) =>
    update({ rows: [...rows, name], across: across === name ? '' : across });
  return html`<span class="group"><span class="hint">Rows</span>${rows.map(chip)}
      ${choice('Add to the rows', [['', 'Add'], ...free], '', addRow)}</span>
    <span class="group"><span class="hint">Columns</span>
      ${choice('Columns', [['', 'Measures'], ...free], across, (name) => update({ across: name }))}</span>
    <span class="group"><span class="hint">Order</span>
      ${choice(
        'Order',
        [['Largest first'], ['By name']],
        byName ? 'By name' : 'Largest first',
        (order) => update({ byName: order === 'By name' }),
      )}</span>`;
}

/** A page of the members that go across. */
function acrossQuery() {
  const query = sql.select({
    items: [sql.name(state.across)],
    where: sql.conditions(),
    groups: [1],
    order: state.byName ? [1] : [`${sql.aggregate(focused(), [])} DESC`, 1],
  });
  return sql.paged(query, 'columns', PAGE_COLUMNS);
}

/** @param {Value[][]} members those that go across @returns {Heading[]} */
function headings(members) {
  const { across, measures } = state;
  if (!across)
    return measures.map((measure) => ({ label: measureName(measure), measure, cell: [] }));
  return [
    ...members.slice(0, PAGE_COLUMNS).map(([value]) => ({
      label: format.member(columnOf(cube, across), value),
      measure: focused(),
      cell: /** @type {[string, Value][]} */ ([[across, value]]),
    })),
    { label: 'Total', measure: focused(), cell: [] },
  ];
}

/** Each subtotal comes before its parts, which are in order of name, or of their own subtotals. @param {string[]} keys */
function order(keys) {
  const value = sql.aggregate(focused(), []);
  return keys.flatMap((key, at) => {
    const path = keys.slice(0, at + 1).join(', ');
    const subtotal =
      at === keys.length - 1
        ? value
        : `MAX(CASE WHEN GROUPING(${keys[at + 1]}) = 1 THEN ${value} END)
    OVER (PARTITION BY GROUPING(${key}), ${path})`;
    return [`\n  GROUPING(${key}) DESC`, ...(state.byName ? [] : [`${subtotal} DESC`]), key];
  });
}

/** Its rows have the keys, how many of them are totalled, and then the values. @param {Heading[]} columns */
function query(columns) {
  const keys = state.rows.map(sql.name);
  const totalled = keys.map((key) => `GROUPING(${key})`).join(' + ') || '0';
  const values = columns.flatMap(({ label, measure, cell }) =>
    sql.aggregates(
      measure,
      cell.map((each) => sql.equals(...each)),
      label,
    ),
  );
  return sql.select({
    items: [...keys, `${totalled} AS ${sql.alias('Levels totalled')}`, ...values],
    where: sql.conditions(),
    groups: keys.length > 0 ? [`ROLLUP(${keys.join(', ')})`] : [],
    order: order(keys),
  });
}

/** @param {Heading[]} columns @param {Value[]} row @param {number} position in the page */
function line(columns, row, position) {
  const keys = state.rows;
  const depth = keys.length - Number(row[keys.length]);
  const path = keys
    .slice(0, depth)
    .map((key, at) => /** @type {[string, Value]} */ ([key, row[at]]));
  const labels = path.map(([key, value]) => format.member(columnOf(cube, key), value));
  // A page may start in the middle of a group, whose name is then on the page before.
  const label = position === 0 ? labels.join(' › ') : labels.at(-1);
  const values = row.slice(keys.length + 1);
  const cell = (/** @type {Heading} */ column, /** @type {number} */ at) => {
    const [now, before] = earlier() ? values.slice(2 * at) : [values[at]];
    const seeRows = () => update({ view: 'rows', cell: [...path, ...column.cell] });
    return html`<td class="number"><button type="button" @click=${seeRows}>
      ${format.amount(now)}${before === undefined ? nothing : format.change(now, before)}</button></td>`;
  };
  return html`<tr class=${depth === 0 ? 'total' : depth < keys.length ? 'subtotal' : ''}>
    <th scope="row" title=${labels.join(' › ')} .style=${`--depth: ${Math.max(0, depth - 1)}`}>${label || 'Total'}</th>
    ${columns.map(cell)}</tr>`;
}

export function pivot() {
  const members = state.across ? ask(acrossQuery()) : { rows: [] };
  if (members && 'error' in members) {
    return html`<section class="card pivot"><header>${controls()}</header>${failed(members.error)}</section>`;
  }
  const columns = headings(members?.rows ?? []);
  const whole = query(columns);
  return card({
    kind: 'pivot',
    name: 'Pivot',
    head: controls(),
    sql: members && sql.paged(whole, 'pivot', PAGE_ROWS),
    whole,
    body: ({ rows }) =>
      rows.length === 1 && state.rows.length > 0 && !state.pages.pivot
        ? empty()
        : html`<table>
          <thead><tr><th scope="col">${state.rows.join(' › ')}</th>
            ${columns.map(({ label }) => html`<th scope="col" class="number" title=${label}>${label}</th>`)}</tr></thead>
          <tbody>${rows.slice(0, PAGE_ROWS).map((row, at) => line(columns, row, at))}</tbody>
        </table>`,
    foot: ({ rows }) => [
      pager('pivot', PAGE_ROWS, rows.length, 'rows'),
      pager('columns', PAGE_COLUMNS, members?.rows.length ?? 0, 'columns'),
    ],
  });
}
