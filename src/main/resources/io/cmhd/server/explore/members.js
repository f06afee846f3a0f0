// A dimension's members, ranked by the measure in focus. Its own filter does not narrow it, so that
// more members can be picked.

import { html, nothing } from 'lit-html';
import { card } from './card.js';
import { choice, empty, pager, tool } from './controls.js';
import { columnOf, keysOf, nameColumn, openingLevel } from './cubes.js';
import { withFilter } from './filters.js';
import * as format from './format.js';
import * as sql from './sql.js';
import { cube, earlier, focused, go, link, redraw, state, update } from './state.js';

/**
 * @import {Value} from './cubes.js'
 *
 * @typedef {object} Panel
 * @property {string} id the dimension's number
 * @property {string} column the level or attribute that it shows
 * @property {string[]} keys
 * @property {string | undefined} names the column that names the members, if that is another
 * @property {string | undefined} above the next level up
 * @property {string | undefined} below
 */

const PAGE = 8;

/** A pointer that rests on a member for this long will likely click it. */
const REST_MILLIS = 80;
let rest = 0;

/** Has the queries of a likely click started; with no changes, of none. @param {Partial<import('./state.js').State>} [changes] */
function expect(changes) {
  clearTimeout(rest);
  const announce = () => dispatchEvent(new CustomEvent('likely', { detail: changes }));
  if (changes) rest = setTimeout(announce, REST_MILLIS);
}

addEventListener('statechange', () => expect());

/** @param {Value[]} one @param {Value[]} other */
const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/** @param {string} column */
const filterOn = (column) =>
  state.filters.find((each) => each.column === column) ?? { column, members: [] };

/** The searches with another, or none, for a panel. @param {Panel} panel @param {string} [text] */
function withSearch({ id }, text) {
  const { [id]: _, ...others } = state.search;
  return text === undefined ? others : { ...others, [id]: text };
}

/** @param {Panel} panel @param {string} column */
const show = (panel, column, filters = state.filters) =>
  update({ by: { ...state.by, [panel.id]: column }, search: withSearch(panel), filters });

/** @param {Panel} panel @param {Value[]} path */
function drillDown(panel, path) {
  if (panel.below) show(panel, panel.below, withFilter({ column: panel.column, members: [path] }));
}

/** @param {Panel} panel */
function drillUp(panel) {
  const { column, above } = panel;
  const others = state.filters.filter((each) => each.column !== column && each.column !== above);
  if (above) show(panel, above, others);
}

/** @param {Panel} panel @param {Value[]} path */
function toggled({ id, column }, path) {
  const filter = filterOn(column);
  const others = filter.members.filter((each) => !same(each, path));
  const members = others.length < filter.members.length ? others : [...others, path];
  return {
    filters: withFilter({ ...filter, members }),
    pages: id in state.pages ? { [id]: state.pages[id] } : {},
  };
}

/** Up and down move among the members; right and left drill. @param {KeyboardEvent} event @param {Panel} panel @param {Value[]} path */
function onKey(event, panel, path) {
  const row = /** @type {HTMLElement} */ (event.currentTarget);
  const focus = (/** @type {Element | null | undefined} */ other) =>
    other?.querySelector('button')?.focus();
  if (event.altKey || event.metaKey || !event.key.startsWith('Arrow')) return;
  event.preventDefault();
  if (event.key === 'ArrowUp') return focus(row.previousElementSibling);
  if (event.key === 'ArrowDown') return focus(row.nextElementSibling);
  focus(row.parentElement); // The next list may be shorter, but has a first row.
  if (event.key === 'ArrowRight') drillDown(panel, path);
  else drillUp(panel);
}

/** The part of a path that the other members on show do not share. @param {Panel} panel @param {Value[]} path @param {Value[][]} rows */
const ancestry = ({ keys }, path, rows) =>
  keys
    .slice(0, -1)
    .flatMap((key, at) =>
      rows.some((row) => row[at] !== path[at])
        ? [format.member(columnOf(cube, key), path[at])]
        : [],
    )
    .reverse();

/** How much to leave out of each of some URLs, so that what differs fits. @param {Value[]} labels */
function sharedSite(labels) {
  const site = /^https?:\/\/[^/]+(?=\/)/.exec(labels[0] ?? '')?.[0];
  return site && labels.every((each) => each?.startsWith(`${site}/`)) ? site.length : 0;
}

/** @param {Panel} panel @param {Value[][]} rows the keys, the value, perhaps the value before, and perhaps the name */
function list(panel, rows) {
  const { column, keys, names, below } = panel;
  const filter = filterOn(column);
  const size = (/** @type {Value[]} */ row) => Math.abs(Number(row[keys.length])) || 0;
  const largest = Math.max(...rows.map(size).filter(Number.isFinite));
  const cut = names ? 0 : sharedSite(rows.map((row) => row[keys.length - 1]));
  const item = (/** @type {Value[]} */ row) => {
    const path = row.slice(0, keys.length);
    const [now, before] = row.slice(keys.length);
    const own = format.member(columnOf(cube, column), row[keys.length - 1]);
    const name = names && row.at(-1);
    const [label, ...context] = [...(name ? [name] : []), own, ...ancestry(panel, path, rows)];
    const picked = filter.members.some((each) => same(each, path));
    const left = filter.members.length > 0 && picked === Boolean(filter.not);
    const cell = keys.map((key, at) => /** @type {[string, Value]} */ ([key, path[at]]));
    const seeRows = () =>
      update({ view: 'rows', cell, filters: withFilter({ column, members: [] }) });
    return html`<li class=${left ? 'left-out' : ''}
      @keydown=${(/** @type {KeyboardEvent} */ event) => onKey(event, panel, path)}>
      <button class="member" type="button" aria-pressed=${picked} @click=${() => update(toggled(panel, path))}
        @pointerenter=${() => expect(toggled(panel, path))} @pointerleave=${() => expect()}
        .style=${`--share: ${Math.min(1, size(row) / largest || 0)}`}>
        <span class="name" title=${[label, ...context].join(', ')}><span
          class=${row[keys.length - 1]?.trim() ? '' : 'none'}>${cut > 0 ? `…${label.slice(cut)}` : label}</span> <small>${context.join(', ')}</small></span>
        ${format.amount(now)}${earlier() ? format.change(now, before) : nothing}
      </button>
      ${tool('rows', `See the rows of ${label}`, seeRows)}
      ${below ? tool('next', `Drill into ${label}`, () => drillDown(panel, path)) : nothing}
    </li>`;
  };
  return html`<ol>${rows.map(item)}</ol>`;
}

/** @param {Panel} panel @param {string} name @param {string[]} columns */
function head(panel, name, columns) {
  const { id, column, above } = panel;
  const text = state.search[id];
  const typed = (/** @type {{target: HTMLInputElement}} */ { target }) =>
    go(link({ search: withSearch(panel, target.value) }), true);
  const toggleSearch = (/** @type {Event} */ event) => {
    const header = /** @type {Element} */ (event.target).closest('header');
    update({ search: withSearch(panel, text === undefined ? '' : undefined) });
    redraw(); // At once, since the focus must move now.
    (header?.querySelector('input') ?? header?.querySelector('button'))?.focus();
  };
  const levels = columns.map((each) => [each]);
  const title = html`<h2>${columns.length > 1 ? choice(`Level of ${name}`, levels, column, (to) => show(panel, to)) : column}</h2>
    ${above ? tool('up', `Drill up to ${above}`, () => drillUp(panel)) : nothing}<span class="space"></span>`;
  const search = html`<input type="text" placeholder="Search ${column}" aria-label="Search ${column}"
    .value=${text ?? ''} @input=${typed}
    @keydown=${(/** @type {KeyboardEvent} */ event) => event.key === 'Escape' && toggleSearch(event)}>`;
  return text === undefined
    ? html`${title}${tool('search', `Search ${column}`, toggleSearch)}`
    : html`${search}${tool('close', 'End the search', toggleSearch)}`;
}

/** @param {import('./cubes.js').Dimension} dimension */
export function members(dimension) {
  const id = String(cube.dimensions.indexOf(dimension));
  const column = state.by[id] ?? openingLevel(cube, dimension);
  const keys = keysOf(cube, column);
  const names = nameColumn(cube, column);
  const below = dimension.levels.includes(column) ? dimension.levels[keys.length] : undefined;
  const panel = { id, column, keys, names, above: keys.at(-2), below };
  const text = state.search[id];
  const positions = keys.map((_, at) => at + 1);
  const whole = sql.select({
    items: [
      ...keys.map(sql.name),
      ...sql.aggregates(focused()),
      ...(names ? [`MIN(${sql.name(names)}) AS ${sql.name(names)}`] : []),
    ],
    where: [
      ...sql.conditions({ except: column }),
      ...(text ? [sql.holds(names ? [column, names] : [column], text)] : []),
    ],
    groups: positions,
    order: [`${keys.length + 1} DESC`, ...positions],
  });
  return card({
    kind: 'members',
    name: `By ${dimension.name}`,
    title: `By ${column}`,
    head: head(panel, dimension.name, [...dimension.levels, ...dimension.attributes]),
    sql: sql.paged(whole, id, PAGE),
    whole,
    body: ({ rows }) =>
      rows.length > 0
        ? list(panel, rows.slice(0, PAGE))
        : empty(text ? 'No member matches.' : undefined),
    foot: ({ rows }) => pager(id, PAGE, rows.length),
  });
}
