// The facts themselves: all that the filters leave, or those behind one cell.

import { html, nothing } from 'lit-html';
import { ask } from './answers.js';
import { card } from './card.js';
import { empty, pager, tool } from './controls.js';
import { columnOf } from './cubes.js';
import * as format from './format.js';
import * as sql from './sql.js';
import { cube, state, update } from './state.js';

/** @import {Result} from './answers.js' */

const PAGE = 100;

/**
 * A result as a table.
 * @param {Result} result
 * @param {number} most rows to show
 * @param {(name: string) => unknown} [heading]
 * @param {string[]} [amounts] the columns whose numbers get separators, as a year or a key must not
 */
export function grid({ columns, rows }, most, heading = (name) => name, amounts = []) {
  const classes = columns.map((each) => (each.numeric ? 'number' : ''));
  const cell = (/** @type {string | null} */ value, /** @type {number} */ at) => {
    if (value === null) return html`<td class="${classes[at]} none">NULL</td>`;
    const text = amounts.includes(columns[at].name) ? format.exact(value) : value;
    return html`<td class=${classes[at]} title=${value.length > 40 ? value : nothing}>${text}</td>`;
  };
  return html`<table>
    <thead><tr>${columns.map((each, at) => html`<th scope="col" class=${classes[at]}>${heading(each.name)}</th>`)}</tr></thead>
    <tbody>${rows.slice(0, most).map((row) => html`<tr>${row.map(cell)}</tr>`)}</tbody>
  </table>`;
}

/** It sorts downwards, then upwards, then not at all. @param {string} column */
function sortButton(column) {
  const descending = state.sort?.[0] === column ? state.sort[1] : undefined;
  const next = () => update({ sort: descending === false ? null : [column, !descending] });
  const arrow = descending === undefined ? '' : descending ? ' ↓' : ' ↑';
  return html`<button type="button" title="Sort by ${column}" @click=${next}>${column}${arrow}</button>`;
}

/** @param {[string, string | null]} part @param {number} position */
function chip([column, value], position) {
  const remove = () => update({ cell: state.cell.filter((_, at) => at !== position) });
  return html`<span class="chip">${column} <b>${format.member(columnOf(cube, column), value)}</b>
    ${tool('close', `Remove ${column}`, remove)}</span>`;
}

export function rows() {
  const { cell, sort } = state;
  const where = [
    ...sql.conditions({ compared: false }),
    ...cell.map((each) => sql.equals(...each)),
  ];
  const order = sort ? [`${sql.name(sort[0])}${sort[1] ? ' DESC' : ''}`] : [];
  const whole = sql.select({ items: ['*'], where, order });
  const counted = ask(sql.select({ items: ['COUNT(*)'], where }));
  const count = counted && 'rows' in counted ? counted.rows[0][0] : null;
  return card({
    kind: 'facts',
    name: 'Rows',
    head: html`<h2>${count === null ? 'Rows' : html`${format.amount(count)} ${count === '1' ? 'row' : 'rows'}`}</h2>
      ${cell.map(chip)}`,
    sql: sql.paged(whole, 'rows', PAGE),
    whole,
    body: (result) =>
      result.rows.length > 0 ? grid(result, PAGE, sortButton, cube.measures) : empty(),
    foot: (result) => pager('rows', PAGE, result.rows.length, 'rows'),
  });
}
