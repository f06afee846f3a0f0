// How the cube is stored: its hierarchies, its columns and its trees, with their sizes.

import { html, nothing } from 'lit-html';
import { bytes, exact } from './format.js';
import { cube } from './state.js';

/** @param {{bytes: number}[]} parts */
const total = (parts) => parts.reduce((sum, each) => sum + each.bytes, 0);

/**
 * A table whose last column is each part's size.
 * @template {{bytes: number}} Part
 * @param {string} title @param {string} about @param {Part[]} parts @param {unknown} head @param {(part: Part) => unknown} cells
 */
function sizes(title, about, parts, head, cells) {
  const largest = Math.max(1, ...parts.map((each) => each.bytes));
  const row = (/** @type {Part} */ part) =>
    html`<tr>${cells(part)}<td class="number size" .style=${`--share: ${part.bytes / largest}`}>${bytes(part.bytes)}</td></tr>`;
  return html`<section class="card sizes" aria-label=${title}>
    <header><h2>${title}</h2><span class="hint">${about}</span><b>${bytes(total(parts))}</b></header>
    <div class="body"><table>
      <thead><tr>${head}<th class="number">Size</th></tr></thead><tbody>${parts.map(row)}</tbody>
    </table></div>
  </section>`;
}

/** @param {import('./cubes.js').Level} each */
const level = ({ name, members, attributes }) =>
  html`<span class="level">${name} <b>${exact(members)}</b>
    ${attributes.length > 0 ? html`<small>with ${attributes.join(', ')}</small>` : nothing}</span>`;

/** @param {import('./cubes.js').Segment} segment */
const inside = ({ dimensions, factColumns, trees }) =>
  html`${cube.segments > 1 ? html`<p class="hint">Below is the largest of the segments.</p>` : nothing}
  <div class="pair">
    ${sizes(
      'Hierarchies',
      'Each level, and how many members it has',
      dimensions,
      html`<th>Dimension</th><th>Levels</th>`,
      (each) =>
        html`<th scope="row">${each.name}</th><td class="wraps">${each.levels.map(level)}</td>`,
    )}
    ${sizes(
      'Facts',
      'What is kept of every row',
      factColumns,
      html`<th>Column</th><th>Stored as</th>`,
      (each) => html`<th scope="row">${each.name}</th><td>${each.encoding}</td>`,
    )}
  </div>
  ${sizes(
    'Trees',
    'A query takes the cheapest that has its levels and aggregates',
    trees,
    html`<th>Tree</th><th>Kind</th><th>Levels</th><th>Aggregates</th><th class="number">Nodes</th>`,
    (each) => html`<th scope="row">${each.name}</th><td>${each.kind}</td>
      <td class="wraps">${each.serves.join(', ')}</td><td class="wraps hint">${each.aggregates.join(', ')}</td>
      <td class="number">${exact(each.nodes)}</td>`,
  )}`;

export function structure() {
  const figures = [
    ['Rows', exact(cube.facts)],
    ['Size on disk', bytes(cube.bytes)],
    ['Dimensions', exact(cube.dimensions.length)],
    ['Trees', exact(cube.largest?.trees.length ?? 0)],
    ['Segments', exact(cube.segments)],
  ];
  return html`<section class="card totals" aria-label="Figures"><div class="body">
      ${figures.map(
        ([name, figure]) =>
          html`<div class="tile"><div><span class="name">${name}</span><strong>${figure}</strong></div></div>`,
      )}
    </div></section>
    ${cube.largest ? inside(cube.largest) : nothing}`;
}
