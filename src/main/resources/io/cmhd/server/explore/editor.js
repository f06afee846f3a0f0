// A place to type SQL.

import { html, nothing } from 'lit-html';
import { ask, forget, stop } from './answers.js';
import { card } from './card.js';
import { empty } from './controls.js';
import { exact } from './format.js';
import { grid } from './rows.js';
import * as sql from './sql.js';
import { cube, state, update } from './state.js';

const MOST_ROWS = 1000;

/** It is kept outside the templates, so that what is typed survives a visit to another view. */
const area = Object.assign(document.createElement('textarea'), {
  spellcheck: false,
  ariaLabel: 'SQL',
});
let filledWith = '';

const statement = () => state.sql.replace(/[\s;]+$/, '');

function run() {
  forget();
  update({ sql: area.value });
}

area.addEventListener('keydown', (event) => {
  if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) run();
});

/** @param {string} text */
function insert(text) {
  area.setRangeText(text, area.selectionStart, area.selectionEnd, 'end');
  area.focus();
}

/** @param {import('./answers.js').Result} result */
function summary({ rows, cut }) {
  const count = `${cut ? 'more than ' : ''}${exact(rows.length)} ${rows.length === 1 ? 'row' : 'rows'}`;
  return html`<span>${rows.length > MOST_ROWS ? `The first ${exact(MOST_ROWS)} of ${count}` : count}</span>`;
}

/** @param {import('./answers.js').Result} result */
function body(result) {
  if (result.rows.length === 0) return empty('The query returned no rows.');
  return /^\s*explain\s/i.test(state.sql)
    ? html`<pre>${result.rows[0][0]}</pre>`
    : grid(result, MOST_ROWS);
}

export function editor() {
  const text = state.sql || `SELECT *\nFROM ${sql.table()}\nLIMIT 100`;
  if (text !== filledWith) area.value = text;
  filledWith = text;
  const running = statement() && !ask(statement());
  return html`<div class="editor">
    <section class="card typing">${area}
      <footer>
        <button class="primary" type="button" @click=${run}>Run</button>
        ${running ? html`<button type="button" @click=${() => stop(statement())}>Stop</button>` : nothing}
        <span>Ctrl+Enter runs it</span>
      </footer>
    </section>
    <section class="card columns" aria-label="Columns">
      <header><h2>${cube.name}</h2></header>
      <div>${cube.columns.map(
        ({
          name,
          type,
        }) => html`<button class="item" type="button" @click=${() => insert(sql.name(name))}>
          <span>${name}</span><small>${type}</small></button>`,
      )}</div>
    </section>
    ${statement() ? card({ kind: 'result', name: 'Result', sql: statement(), body, foot: summary }) : nothing}
  </div>`;
}
