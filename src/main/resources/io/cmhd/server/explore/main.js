// The page's frame. Any change draws the whole page again from the state and the answers so far,
// and lit-html alters only the elements that differ. It writes every value as text.

import { html, nothing, render } from 'lit-html';
import { fetchMissing, foresee, forget } from './answers.js';
import { enter } from './card.js';
import { choice, empty, tool } from './controls.js';
import { dimensionsOf } from './cubes.js';
import { editor } from './editor.js';
import { filterBar } from './filters.js';
import { members } from './members.js';
import { pivot } from './pivot.js';
import { rows } from './rows.js';
import { messageOf, request } from './server.js';
import { cube, cubeKey, cubes, go, link, state, supposing, useCubes } from './state.js';
import { structure } from './structure.js';
import { totals } from './totals.js';
import { trend } from './trend.js';

const overview = () =>
  html`${totals()}${state.time ? trend() : nothing}<div class="panels">${dimensionsOf(cube).map(members)}</div>`;

const VIEWS = [
  { key: 'overview', name: 'Overview', filtered: true, draw: overview },
  { key: 'pivot', name: 'Pivot', filtered: true, draw: () => html`${totals()}${pivot()}` },
  { key: 'rows', name: 'Rows', filtered: true, draw: rows },
  { key: 'sql', name: 'SQL', filtered: false, draw: editor },
  { key: 'cube', name: 'Cube', filtered: false, draw: structure },
];

const page = document.body.appendChild(document.createElement('div'));
const root = document.documentElement;

/** A quick answer is drawn together with the click that asked for it, which saves a frame. */
const PATIENCE_MILLIS = 150;
let putOff = 0;

/** Of the cubes as the page knows them. */
let version = '';

function switchTheme() {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  root.dataset.theme = (root.dataset.theme || system) === 'dark' ? 'light' : 'dark';
  localStorage.setItem('theme', root.dataset.theme);
}

/** @param {string} current */
function masthead(current) {
  const keys = cubes.map((each) => [cubeKey(each)]);
  const open = (/** @type {string} */ key) =>
    go(`#${new URLSearchParams({ cube: key, view: current })}`);
  const tab = (/** @type {{key: string, name: string}} */ { key, name }) =>
    html`<a href=${link({ view: key, cell: [] })} aria-current=${key === current ? 'page' : nothing}>${name}</a>`;
  return html`<header class="masthead">
    <img src="icon.svg" alt="cmhd" width="22" height="22">
    <h1>${cubes.length > 1 ? choice('Cube', keys, state.cube, open) : cube.name}</h1>
    <nav aria-label="Views">${VIEWS.map(tab)}</nav>
    ${tool('theme', 'Switch between light and dark', switchTheme)}
  </header>`;
}

/** @param {boolean} [patient] whether the page may stay as it is for a moment, if answers are missing */
function draw(patient = false) {
  if (cubes.length === 0) return;
  const view = VIEWS.find((each) => each.key === state.view) ?? VIEWS[0];
  const isEmpty = view.filtered && cube.facts === 0;
  enter(`${view.key} ${state.cube}`);
  document.title = `${cube.name} · ${view.name} · cmhd`;
  const content = isEmpty ? empty(`${cube.name} has no rows yet.`) : view.draw();
  const busy = fetchMissing();
  clearTimeout(putOff);
  if (busy && patient) putOff = setTimeout(draw, PATIENCE_MILLIS);
  else
    render(
      html`${masthead(view.key)}${view.filtered && !isEmpty ? filterBar() : nothing}
      <main class=${view.key}>${content}</main>`,
      page,
    );
  page.querySelector('main')?.setAttribute('aria-busy', String(busy));
}

/** @param {unknown} notice */
const showOnly = (notice) => render(html`<main aria-busy="false">${notice}</main>`, page);

async function loadCubes() {
  try {
    const described = await (await request('cubes')).json();
    version = described.version;
    if (described.cubes.length === 0) return showOnly(empty('The model has no cubes.'));
    useCubes(described.cubes);
    forget();
    draw();
  } catch (failure) {
    showOnly(html`<div class="error" role="alert"><p>${messageOf(failure)}</p></div>`);
  }
}

addEventListener('redraw', () => draw());
addEventListener('statechange', () => draw(true));
addEventListener('likely', (event) => {
  if (event instanceof CustomEvent) foresee(() => supposing(event.detail, overview));
});
// Rows were appended or dropped, so what is on show must not be mixed with new answers.
addEventListener('version', (event) => {
  if (event instanceof CustomEvent && event.detail !== version) loadCubes();
});
root.dataset.theme = localStorage.getItem('theme') ?? '';
loadCubes();
