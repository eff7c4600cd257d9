// The strip of recent slots, and the chart of their latency.
import { byId, element, millis, number } from './common.js';

/**
 * An item of getRecentSlots.
 * @typedef {{ slot: number, leader: number | null, stage: string, transactions: number | null, notarMs: number | null,
 *   finalMs: number | null, strongMs: number | null, ageMs: number | null }} Slot
 */

const WINDOWS_SHOWN = 8;
const SLOTS_PER_WINDOW = 4;
const CHART_HEIGHT = 190;

/** @type {Record<string, string>} */
const STAGES = {
  waiting: 'no block yet',
  block: 'block received',
  notarized: 'voted through',
  finalized: 'final',
  strong: 'final and confirmed',
  skipped: 'skipped',
};

/** @param {string} name */
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** @param {number} first */
function makeWindow(first) {
  const cells = Array.from({ length: SLOTS_PER_WINDOW }, (_, i) =>
    element('a', { className: 'slot waiting', id: `slot-${first + i}`, href: `#${first + i}` }));
  return element('div', { className: 'window', id: `window-${first}` }, element('span', {}), ...cells);
}

/**
 * Cells are kept and updated in place, so that a click never lands on one that was just replaced.
 * @param {Slot[]} slots
 */
export function showSlots(slots) {
  const firsts = slots.filter((slot) => slot.slot % SLOTS_PER_WINDOW === 1).slice(-WINDOWS_SHOWN);
  const windows = firsts.map(({ slot, leader }) => {
    const group = document.getElementById(`window-${slot}`) ?? makeWindow(slot);
    group.children[0].textContent = leader == null ? number(slot) : `${number(slot)} · led by v${leader}`;
    return group;
  });
  const strip = byId('slots');
  [...strip.children].filter((group) => !windows.some((kept) => kept === group)).forEach((group) => group.remove());
  windows.forEach((group, i) => strip.children[i] === group || strip.insertBefore(group, strip.children[i] ?? null));
  for (const slot of slots) {
    const cell = document.getElementById(`slot-${slot.slot}`);
    if (!cell) continue;
    const count = slot.stage === 'skipped' || !slot.transactions ? '' : String(slot.transactions);
    cell.className = `slot ${slot.stage}`;
    cell.title = `Slot ${slot.slot}: ${STAGES[slot.stage]}${count && `, ${count} transactions`}`;
    cell.ariaLabel = cell.title;
    if (cell.textContent !== count) cell.textContent = count;
  }
}

function makeChart() {
  const box = byId('chart');
  const axis = { stroke: colour('muted'), grid: { stroke: colour('line'), width: 1 }, ticks: { show: false } };
  /** @param {string} label @param {string} stage */
  const line = (label, stage) => ({
    label, stroke: colour(stage), width: 1.5, points: { show: false },
    value: (/** @type {unknown} */ _, /** @type {number | null} */ ms) => millis(ms),
  });
  const made = new uPlot({
    width: box.clientWidth,
    height: CHART_HEIGHT,
    scales: { x: { time: false }, y: { range: (_, low, high) => [0, (high || 1) * 1.1] } },
    cursor: { drag: { x: false }, y: false },
    axes: [{ ...axis, size: 26, incrs: [1, 2, 4, 8, 16, 32, 64, 128] }, { ...axis, size: 42 }],
    series: [{ label: 'slot' }, line('voted through', 'notarized'), line('final', 'finalized'), line('confirmed', 'strong')],
  }, [[], [], [], []], box);
  new ResizeObserver(() => made.setSize({ width: box.clientWidth, height: CHART_HEIGHT })).observe(box);
  return made;
}

/** @param {Slot[]} slots */
export function showChart(slots) {
  const times = /** @type {const} */ (['notarMs', 'finalMs', 'strongMs']).map((field) => slots.map((slot) => slot[field]));
  chart.setData([slots.map((slot) => slot.slot), ...times]);
  byId('chart-empty').hidden = slots.some((slot) => slot.finalMs != null);
  if ((chart.cursor.left ?? -1) < 0) chart.setLegend({ idx: Math.max(0, slots.findLastIndex((slot) => slot.strongMs != null)) });
}

export const chart = makeChart();
