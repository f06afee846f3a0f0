// The body of a function that ExploreSection runs in the page. It acts on a card, as two random
// fractions choose, and gives the milliseconds until the new page is painted; or null, if the card
// is empty. It makes the mouse's events itself, so that ChromeDriver takes no core meanwhile.

const [name, one, other, pauseMillis] = arguments;
const main = document.querySelector('main');
const card = [...main.querySelectorAll('.card')].find((each) => each.ariaLabel === name);
const chart = card.querySelector('.u-over');
const rows = card.querySelectorAll('li');

function brush() {
  const { left, top, width } = chart.getBoundingClientRect();
  const from = 0.02 + 0.45 * one;
  const to = from + 0.05 + 0.45 * other;
  for (const [type, at] of [['mousedown', from], ['mousemove', to], ['mouseup', to]]) {
    const place = { clientX: left + at * width, clientY: top + 50, movementX: 1 };
    chart.dispatchEvent(new MouseEvent(type, { bubbles: true, ...place }));
  }
}

function pickOrDrill() {
  const row = rows[Math.floor(one * rows.length)];
  ((other < 0.5 && row.querySelector('.next')) || row.querySelector('.member')).click();
}

if (!chart && rows.length === 0) return null;
await new Promise((resolve) => setTimeout(resolve, pauseMillis));
const start = performance.now();
if (chart) brush();
else pickOrDrill();
if (main.ariaBusy !== 'true') throw new Error(`nothing came of a click on ${name}`);
await new Promise((resolve) => {
  const observer = new MutationObserver(() => {
    if (main.ariaBusy === 'true') return;
    observer.disconnect();
    // A timer that is set in an animation frame runs once that frame is painted.
    requestAnimationFrame(() => setTimeout(resolve));
  });
  observer.observe(main, { attributeFilter: ['aria-busy'] });
});
const millis = performance.now() - start;
const error = main.querySelector('.error');
if (error) throw new Error(error.textContent);
return millis;
