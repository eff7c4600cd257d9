// The live part of the page: figures, slots, the latency chart and validators.
import { byId, call, element, millis, number } from './common.js';
import { startExplorer } from './explorer.js';

/**
 * The results of getStatus, getRecentSlots and getValidators, as far as this page reads them.
 * @typedef {{ network: string, application: string, scheme: string, validator: number, slotMs: number, slot: number,
 *   mempool: number, healthy: boolean }} Status
 * @typedef {{ slot: number, leader: number, stage: string, transactions: number | null, notarMs: number | null,
 *   finalMs: number | null, strongMs: number | null }} Slot
 * @typedef {{ index: number, stake: number | bigint, address: string, connected: boolean, roundTripMs: number | null,
 *   lastVoteSlot: number, keysLeft: number }} Validator
 */

const REFRESH_MS = 150;
const VALIDATORS_REFRESH_MS = 1000;
const WINDOWS_SHOWN = 8;
const SLOTS_PER_WINDOW = 4;
const RATE_SLOTS = 25;
const SILENT_SLOTS = 16;
const CHART_HEIGHT = 190;

/** @param {string} name */
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
/** @param {Slot} slot */
const isFinal = (slot) => slot.stage === 'finalized' || slot.stage === 'strong';
/** @param {string} id @param {string} text */
const setText = (id, text) => { byId(id).textContent = text; };

/** @param {string} text @param {boolean} good */
function showState(text, good) {
  setText('state', text);
  byId('state').className = `badge ${good ? 'good' : 'bad'}`;
}

/** @param {Status} status @param {Slot[]} slots */
function showFigures(status, slots) {
  const settled = slots.filter((slot) => slot.slot <= status.slot);
  const latencies = settled.map((slot) => slot.finalMs).filter((ms) => ms != null).sort((a, b) => a - b);
  const recent = settled.slice(-RATE_SLOTS);
  const transactions = recent.filter(isFinal).reduce((sum, slot) => sum + (slot.transactions ?? 0), 0);
  const rate = (1000 * transactions) / (Math.max(1, recent.length) * status.slotMs);
  setText('identity', `v${status.validator} · ${status.application} · ${status.scheme} · network ${status.network.slice(0, 8)}`);
  setText('slot', number(status.slot));
  setText('latency', millis(latencies[latencies.length >> 1]));
  setText('rate', number(Number(rate.toFixed(rate < 10 ? 1 : 0))));
  setText('skipped', `${settled.filter((slot) => slot.stage === 'skipped').length} of ${settled.length}`);
  setText('mempool', number(status.mempool));
  showState(status.healthy ? 'live' : 'not keeping up', status.healthy);
}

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
function showSlots(slots) {
  const firsts = slots.filter((slot) => slot.slot % SLOTS_PER_WINDOW === 1).slice(-WINDOWS_SHOWN);
  const windows = firsts.map(({ slot, leader }) => {
    const group = document.getElementById(`window-${slot}`) ?? makeWindow(slot);
    group.children[0].textContent = `${number(slot)} · led by v${leader}`;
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
    cell.title = `Slot ${slot.slot}: ${slot.stage}${count && `, ${count} transactions`}`;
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
    series: [{ label: 'slot' }, line('weak', 'notarized'), line('final', 'finalized'), line('strong', 'strong')],
  }, [[], [], [], []], box);
  new ResizeObserver(() => made.setSize({ width: box.clientWidth, height: CHART_HEIGHT })).observe(box);
  return made;
}

/** @param {Slot[]} slots */
function showChart(slots) {
  const times = /** @type {const} */ (['notarMs', 'finalMs', 'strongMs']).map((field) => slots.map((slot) => slot[field]));
  chart.setData([slots.map((slot) => slot.slot), ...times]);
  if ((chart.cursor.left ?? -1) < 0) chart.setLegend({ idx: Math.max(0, slots.findLastIndex((slot) => slot.strongMs != null)) });
}

/** @param {Validator} validator @param {Status} status */
function liveness(validator, status) {
  if (!validator.connected) return element('span', { className: 'bad' }, 'offline');
  const voting = validator.lastVoteSlot > 0 && validator.lastVoteSlot >= status.slot - SILENT_SLOTS;
  return element('span', { className: voting ? 'good' : 'muted' }, voting ? 'voting' : 'silent');
}

/** @param {Validator[]} validators @param {Status} status */
function showValidators(validators, status) {
  const stakeOf = (/** @type {Validator[]} */ some) => some.reduce((sum, validator) => sum + Number(validator.stake), 0);
  const total = stakeOf(validators);
  const share = (/** @type {Validator[]} */ some) => `${Number(((100 * stakeOf(some)) / total).toFixed(1))}%`;
  const connected = validators.filter((validator) => validator.connected);
  setText('stake', share(connected));
  setText('validator-count', `${connected.length} of ${validators.length} connected`);
  byId('validators').replaceChildren(...validators.sort((a, b) => Number(b.stake) - Number(a.stake)).map((validator) => {
    const cells = [
      `v${validator.index}${validator.index === status.validator ? ' (this node)' : ''}`,
      share([validator]),
      liveness(validator, status),
      millis(validator.roundTripMs),
      validator.lastVoteSlot ? number(validator.lastVoteSlot) : '–',
      `${number(validator.keysLeft)} slots`,
    ];
    return element('tr', { title: validator.address }, ...cells.map((cell) => element('td', {}, cell)));
  }));
}

let validatorsDue = 0;

async function refresh() {
  const [status, slots] = await Promise.all([call('getStatus'), call('getRecentSlots')]);
  showFigures(status, slots);
  showSlots(slots);
  showChart(slots);
  if (performance.now() >= validatorsDue) {
    validatorsDue = performance.now() + VALIDATORS_REFRESH_MS;
    showValidators(await call('getValidators'), status);
  }
}

// An animation frame never comes while the tab is hidden, so the node is then left alone.
function keepRefreshing() {
  const again = (/** @type {number} */ delay) => setTimeout(() => requestAnimationFrame(keepRefreshing), delay);
  refresh().then(() => again(REFRESH_MS), () => {
    showState('unreachable', false);
    again(VALIDATORS_REFRESH_MS);
  });
}

const chart = makeChart();
startExplorer();
keepRefreshing();
