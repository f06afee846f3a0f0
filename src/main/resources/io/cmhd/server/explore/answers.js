// The results that the page shows. While it is drawn, each view calls `ask` with its SQL. Then
// `fetchMissing` sends the statements that have no answer yet, and stops and forgets those that
// nobody asked for.

import { lines, messageOf, request } from './server.js';
import { redraw } from './state.js';

/**
 * @import {Value} from './cubes.js'
 * @typedef {{columns: {name: string, numeric: boolean}[], rows: Value[][], cut: boolean, millis: number}} Result
 * @typedef {Result | {error: string}} Answer
 * @typedef {{id: string, waiting: string[], slow: boolean, control: AbortController}} Batch
 */

/** Answers that come within this time are drawn together, and those that take longer are slow. */
const GATHER_MILLIS = 300;

/** Plans wait for a pause of this length, so that they never delay a click. */
const PAUSE_MILLIS = 250;

const EXPLAIN = 'EXPLAIN PLAN FOR\n';

/** @type {Map<string, Answer>} */
const answers = new Map();
/** @type {Set<Batch>} */
const batches = new Set();
/** @type {Set<string>} */
const asked = new Set();
/** @type {Set<string>} */
const askedPlans = new Set();
/** What a click would ask, if the user made it now. @type {Set<string>} */
const foreseen = new Set();
let foreseeing = false;
let pause = 0;

addEventListener('statechange', () => foreseen.clear());

/** A statement's answer, or undefined while it runs. @param {string} sql */
export function ask(sql) {
  (foreseeing ? foreseen : asked).add(sql);
  return foreseeing ? undefined : answers.get(sql);
}

/** Starts on the statements of a page that is not on show yet. @param {() => unknown} draw */
export function foresee(draw) {
  foreseen.clear();
  foreseeing = true;
  try {
    draw();
  } finally {
    foreseeing = false;
  }
  redraw();
}

/** A statement's plan; empty if it has none, and undefined until that is known. @param {string} sql */
export function askPlan(sql) {
  askedPlans.add(EXPLAIN + sql);
  const answer = answers.get(EXPLAIN + sql);
  return answer && ('error' in answer ? '' : (answer.rows[0]?.[0] ?? ''));
}

/** Whether the user has waited long enough to be shown that. */
export const isSlow = () => [...batches].some((batch) => batch.slow);

/** Has every statement run again. */
export const forget = () => answers.clear();

/** Ends a statement that is running. @param {string} sql */
export function stop(sql) {
  answers.set(sql, { error: 'The query was stopped.' });
  redraw();
}

/** @returns {boolean} whether any view is waiting */
export function fetchMissing() {
  const wanted = new Set([...asked, ...askedPlans, ...foreseen]);
  for (const sql of answers.keys()) {
    if (!wanted.has(sql)) answers.delete(sql);
  }
  for (const batch of batches) {
    if (batch.waiting.some((sql) => !wanted.has(sql) || answers.has(sql))) cancel(batch);
  }
  const missing = [...asked].filter((sql) => !answers.has(sql));
  const likely = [...foreseen].filter((sql) => !answers.has(sql));
  const plans = [...askedPlans].filter((sql) => !answers.has(sql));
  asked.clear();
  askedPlans.clear();
  clearTimeout(pause);
  if (missing.length > 0) send(missing);
  else if (likely.length > 0) send(likely);
  else pause = setTimeout(() => send(plans), PAUSE_MILLIS);
  return missing.length > 0;
}

/** @param {Batch} batch */
function cancel(batch) {
  batches.delete(batch);
  batch.control.abort();
  // If this fails, so does the next query, and that tells the user.
  request('cancel', { id: batch.id }).catch(() => {});
}

/** @param {string[]} statements */
async function send(statements) {
  const waiting = statements.filter(
    (sql) => ![...batches].some((each) => each.waiting.includes(sql)),
  );
  if (waiting.length === 0) return;
  const batch = { id: crypto.randomUUID(), waiting, slow: false, control: new AbortController() };
  const { signal } = batch.control;
  batches.add(batch);
  const gather = setInterval(() => {
    batch.slow = true;
    redraw();
  }, GATHER_MILLIS);
  let error = 'The server stopped answering.';
  try {
    const response = await request('query', { id: batch.id, statements: waiting }, signal);
    dispatchEvent(new CustomEvent('version', { detail: response.headers.get('Cubes-Version') }));
    for await (const line of lines(response)) {
      if (!signal.aborted) answers.set(waiting.shift() ?? '', JSON.parse(line));
    }
  } catch (failure) {
    error = messageOf(failure);
  }
  clearInterval(gather);
  if (batches.delete(batch)) {
    for (const sql of waiting) answers.set(sql, { error });
    redraw();
  }
}
