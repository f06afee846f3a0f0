// Small controls that several views use.

import { html, nothing } from 'lit-html';
import { exact } from './format.js';
import { state, update } from './state.js';

const ICONS = {
  back: 'M10 3.5 5.5 8l4.5 4.5',
  next: 'M6 3.5 10.5 8 6 12.5',
  down: 'M4 6.5l4 4 4-4',
  up: 'M8 13V3M4 7l4-4 4 4',
  close: 'M4.5 4.5l7 7m0-7-7 7',
  add: 'M8 3v10M3 8h10',
  search: 'M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9zm3.3 7.8 3.2 3.2',
  rows: 'M2.5 3.5h11v9h-11zm0 3h11m-11 3h11M6 3.5v9',
  download: 'M8 2.5v8m-3-3 3 3 3-3M3 13.5h10',
  calendar: 'M2.5 4h11v9.5h-11zm0 3h11M5.5 2.5V5m5-2.5V5',
  theme: 'M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11zm0 0v11M8 5h4.5M8 8h5.5M8 11h4.5',
};

/** @param {keyof typeof ICONS} name */
export const icon = (name) =>
  html`<svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d=${ICONS[name]} /></svg>`;

/** A button that shows only an icon. @param {keyof typeof ICONS} name @param {string} label @param {(event: Event) => void} act */
export const tool = (name, label, act, enabled = true) =>
  html`<button class="tool ${name}" type="button" title=${label} aria-label=${label}
    aria-disabled=${enabled ? nothing : 'true'} @click=${enabled ? act : nothing}>${icon(name)}</button>`;

/**
 * A list from which to choose one.
 * @param {string} label
 * @param {string[][]} options the value and, if it differs, the text of each
 * @param {string} chosen
 * @param {(value: string) => void} choose
 */
export function choice(label, options, chosen, choose) {
  const changed = (/** @type {{target: HTMLSelectElement}} */ { target }) => {
    const { value } = target;
    target.value = chosen; // The state decides what is shown.
    choose(value);
  };
  const shown = options.find(([value]) => value === chosen)?.at(-1);
  // A select is as wide as its longest option, so it lies unseen over the text of the chosen one.
  return html`<span class="choice"><span aria-hidden="true">${shown}</span>${icon('down')}
    <select aria-label=${label} @change=${changed}>
      ${options.map(
        ([value, text = value]) =>
          html`<option value=${value} .selected=${value === chosen}>${text}</option>`,
      )}
    </select></span>`;
}

/** A button that opens a panel. @param {string} name @param {unknown} label @param {unknown} content */
export const menu = (name, label, content) =>
  html`<details class="menu ${name}"><summary>${label}</summary><div class="popup">${content}</div></details>`;

/** @param {EventTarget | null} [except] something inside a menu that is to stay open */
export function closeMenus(except) {
  for (const open of document.querySelectorAll('details.menu[open]')) {
    if (except instanceof Node && open.contains(except)) continue;
    if (open.contains(document.activeElement)) open.querySelector('summary')?.focus();
    open.removeAttribute('open');
  }
}

addEventListener('pointerdown', (event) => closeMenus(event.target));
addEventListener('focusin', (event) => closeMenus(event.target));
addEventListener('keydown', (event) => event.key === 'Escape' && closeMenus());

/**
 * The handler for a form, which gets the text of each field by its name.
 * @param {(fields: Record<string, string>) => void} act
 */
export const submitted = (act) => (/** @type {Event & {target: HTMLFormElement}} */ event) => {
  event.preventDefault();
  closeMenus();
  act(Object.fromEntries([...new FormData(event.target)].map(([key, value]) => [key, `${value}`])));
};

/** The buttons that turn a list's pages. @param {string} list @param {number} size @param {number} found rows of `paged` */
export function pager(list, size, found, what = '') {
  const page = state.pages[list] ?? 0;
  if (page === 0 && found <= size) return nothing;
  const turn = (/** @type {number} */ by) => () =>
    update({ pages: { ...state.pages, [list]: page + by } });
  return html`<span class="pager">
    ${tool('back', `Previous ${what || 'page'}`, turn(-1), page > 0)}
    <span>${what} ${exact(page * size + 1)}–${exact(page * size + Math.min(found, size))}</span>
    ${tool('next', `Next ${what || 'page'}`, turn(1), found > size)}
  </span>`;
}

/** @param {string} message */
export const empty = (message = 'No rows match.') => html`<p class="empty">${message}</p>`;
