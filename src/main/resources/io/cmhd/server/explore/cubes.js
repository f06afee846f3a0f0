// A cube as the server's CubeCatalog describes it, and what the page concludes from that.

/**
 * @typedef {string | null} Value A cell or a member, as the driver's `getString` gives it.
 * @typedef {{name: string, kind: string, type: string, expression: Value, min: Value, max: Value}} Column
 * @typedef {{name: string, levels: string[], attributes: string[]}} Dimension
 * @typedef {{name: string, members: number, attributes: string[]}} Level
 *
 * @typedef {object} Tree
 * @property {string} name
 * @property {string} kind
 * @property {string[]} serves
 * @property {string[]} aggregates
 * @property {number} nodes
 * @property {number} bytes
 *
 * @typedef {object} Segment
 * @property {{name: string, levels: Level[], bytes: number}[]} dimensions
 * @property {{name: string, encoding: string, bytes: number}[]} factColumns
 * @property {Tree[]} trees
 *
 * @typedef {object} Cube
 * @property {string} schema
 * @property {string} name
 * @property {number} facts
 * @property {number} bytes
 * @property {number} segments
 * @property {Column[]} columns
 * @property {Dimension[]} dimensions
 * @property {string[]} measures
 * @property {Segment | null} largest
 */

/** @param {Cube} cube @param {string} name */
export function columnOf(cube, name) {
  const column = cube.columns.find((each) => each.name === name);
  if (!column) throw new Error(`${cube.name} has no column ${name}`);
  return column;
}

/** @param {Column} column */
export const isNumeric = (column) =>
  ['INTEGER', 'BIGINT', 'DECIMAL', 'DOUBLE'].includes(column.kind);

/**
 * The columns that tell a column's members apart. For a level they are its whole path, so that two
 * Springfields in two states stay two.
 * @param {Cube} cube @param {string} column
 */
export function keysOf(cube, column) {
  const levels = cube.dimensions.find((each) => each.levels.includes(column))?.levels ?? [column];
  return levels.slice(0, levels.indexOf(column) + 1);
}

/** @param {Cube} cube @param {Dimension} dimension */
export const isCalendar = (cube, dimension) =>
  dimension.levels.some((level) => columnOf(cube, level).kind === 'DATE');

/** Calendars come last, since the chart already shows time. @param {Cube} cube */
export const dimensionsOf = (cube) =>
  cube.dimensions.toSorted((a, b) => Number(isCalendar(cube, a)) - Number(isCalendar(cube, b)));

/**
 * The first level with more than one member.
 * @param {Cube} cube @param {Dimension} dimension
 */
export function openingLevel(cube, dimension) {
  const varies = (/** @type {Column} */ column) => column.min !== column.max;
  return dimension.levels.find((level) => varies(columnOf(cube, level))) ?? dimension.levels[0];
}

/**
 * The attribute that names the members of a level of numbers or codes, if it has one.
 * @param {Cube} cube @param {string} level
 */
export function nameColumn(cube, level) {
  const isName = (/** @type {string} */ column) => /(name|title|label)$/i.test(column);
  const column = columnOf(cube, level);
  if (isName(level) || !(isNumeric(column) || /(id|key|code|sku)$/i.test(level))) return undefined;
  return cube.largest?.dimensions
    .flatMap((dimension) => dimension.levels)
    .find((each) => each.name === level)
    ?.attributes.find((each) => isName(each) && columnOf(cube, each).kind === 'VARCHAR');
}

/**
 * The dates and timestamps that have values. A timestamp takes the place of a date that the model
 * derives from it, since it can show hours too.
 * @param {Cube} cube
 */
export function timeColumns(cube) {
  const times = cube.columns.filter((each) => /^(DATE|TIMESTAMP)$/.test(each.kind) && each.min);
  const source = (/** @type {Column} */ date) => {
    const cast = /^CAST\("?(.*?)"? AS DATE\)$/i.exec(date.expression ?? '');
    return times.find((each) => each.name === cast?.[1]) ?? date;
  };
  return [...new Set(times.map(source))];
}
