// The frame of anything that a query fills: its states, its SQL, its time and its download.

import { html, nothing, render } from 'lit-html';
import { ask, askPlan, forget, isSlow } from './answers.js';
import { tool } from './controls.js';
import { duration } from './format.js';
import { download, messageOf } from './server.js';
import { cube, redraw, update } from './state.js';

/**
 * @import {Result} from './answers.js'
 *
 * @typedef {object} Card
 * @property {string} kind its class
 * @property {string} name unique in the page
 * @property {string} [title] of its SQL and its download, if that is not its name
 * @property {unknown} [head]
 * @property {string | undefined} sql undefined while it waits for another query
 * @property {string} [whole] the query to download, if `sql` is a page of it
 * @property {(result: Result) => unknown} body
 * @property {(result: Result) => unknown} [foot]
 */

/** What each card last showed, which stays until the next result has come. @type {Map<string, unknown[]>} */
const shown = new Map();
let shownView = '';

const dialog = document.body.appendChild(document.createElement('dialog'));
dialog.setAttribute('aria-labelledby', 'dialog-title');
dialog.addEventListener('pointerdown', (event) => event.target === dialog && dialog.close());

/** The card whose SQL the dialog shows. */
let explained = '';

/** Drops what the cards of another view or cube showed. @param {string} view */
export function enter(view) {
  if (view !== shownView) shown.clear();
  shownView = view;
}

/** @param {string} title @param {unknown} content */
function fillDialog(title, content) {
  const close = tool('close', 'Close', () => dialog.close());
  render(
    html`<div><header><h2 id="dialog-title">${title}</h2>${close}</header>${content}</div>`,
    dialog,
  );
}

/** The trees that a plan names, and whether it also reads single facts. @param {string} plan */
function access(plan) {
  const names = [...plan.matchAll(/, tree=\[([\w, ]+)\], depth=/g)].flatMap((each) =>
    each[1].split(', '),
  );
  const trees = [...new Set(names)].filter((name) => name !== 'none');
  const text = trees.map((name) => (name === 'full' ? 'full tree' : name)).join(', ');
  return { trees, text: /, facts=\[|access=\[scan/.test(plan) ? `${text} + scan` : text };
}

/** @param {string} sql @param {Result} result @param {string | undefined} plan */
function explanation(sql, result, plan) {
  const { trees, text } = access(plan ?? '');
  const edit = () => {
    dialog.close();
    update({ view: 'sql', sql });
  };
  return html`<pre class="sql">${sql}</pre>
    <p class="actions">
      <button type="button" @click=${() => navigator.clipboard.writeText(sql)}>Copy</button>
      <button type="button" @click=${edit}>Edit and run</button>
    </p>
    <h3>Answered in ${duration(result.millis)}${text && ` by ${text}`}</h3>
    ${cube.largest?.trees
      .filter((tree) => cube.segments === 1 && trees.includes(tree.name))
      .map(
        (tree) =>
          html`<p class="hint">${tree.name} is a ${tree.kind} over ${tree.serves.join(', ')}.</p>`,
      )}
    <pre class="plan">${plan ?? 'Planning…'}</pre>`;
}

/** @param {Card} card @param {string} sql @param {Result} result */
function footer({ name, title = name, whole, foot }, sql, result) {
  const plan = askPlan(sql);
  const { text } = access(plan ?? '');
  if (explained === name) fillDialog(title, explanation(sql, result, plan));
  const explain = () => {
    explained = name;
    fillDialog(title, explanation(sql, result, plan));
    dialog.showModal();
  };
  const save = () =>
    download(whole ?? sql, `${cube.name} - ${title}`).catch((failure) => {
      explained = '';
      fillDialog('The download failed', html`<p class="error">${messageOf(failure)}</p>`);
      dialog.showModal();
    });
  return html`${foot?.(result)}
    <button class="source" type="button" title="Show the SQL and its plan" @click=${explain}>
      <b>SQL</b> ${duration(result.millis)}${text && ` · ${text}`}
    </button>
    ${tool('download', `Download ${title} as CSV`, save)}`;
}

/** @param {string} error */
export function failed(error) {
  const retry = () => {
    forget();
    redraw();
  };
  return html`<div class="error" role="alert">
    <p>${error}</p><button type="button" @click=${retry}>Try again</button>
  </div>`;
}

/** @param {Card} parts */
export function card(parts) {
  const { kind, name, head, sql, body } = parts;
  const answer = sql === undefined ? undefined : ask(sql);
  if (answer && sql !== undefined) {
    shown.set(
      name,
      'error' in answer ? [failed(answer.error)] : [body(answer), footer(parts, sql, answer)],
    );
  }
  const [content, foot] = shown.get(name) ?? [html`<div class="skeleton"></div>`];
  return html`<section class="card ${kind}" aria-label=${name} aria-busy=${!answer}>
    ${head ? html`<header>${head}</header>` : nothing}
    <div class="body ${!answer && isSlow() ? 'stale' : ''}">${content}</div>
    <footer>${foot}</footer>
  </section>`;
}
