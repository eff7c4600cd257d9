// Keeps the page in step with the node.
import { learnNames, startFaucet } from './accounts.js';
import { STRINGS, byId, call, element, facts, link, millis, moment, note, number, setChildren, setText } from './common.js';
import { eventList } from './events.js';
import { refreshExplorer, startExplorer } from './explorer.js';
import { showChart, showSlots } from './slots.js';
import { epochOf, forgetLiveness, showValidators } from './validators.js';

/**
 * @typedef {import('./common.js').Status} Status
 * @typedef {import('./slots.js').Slot} Slot
 */

const REFRESH_MS = 150;
const SLOW_REFRESH_MS = 1000;
const LEAST_RATE_WINDOW_MS = 3000;
const RATE_SLOTS = 12;
const EVENTS_SHOWN = 7;

/** @param {string} text @param {string[]} troubles @param {string[]} notices */
function showState(text, troubles, notices) {
  const line = (/** @type {string} */ className) => (/** @type {string} */ words) =>
    element('p', { className }, `${words[0].toUpperCase()}${words.slice(1)}.`);
  setText('state', text);
  byId('state').className = `badge ${troubles.length ? 'bad' : 'good'}`;
  document.body.classList.toggle('stale', text === 'unreachable');
  setChildren('alerts', ...troubles.map(line('bad')), ...notices.map(line('warn')));
}

/** Counts by the clock and not by slots, which stand still when the chain does. @param {Slot[]} slots @param {Status} status */
function rateOf(slots, status) {
  const oldest = Math.max(status.slotMs, ...slots.map((slot) => slot.ageMs ?? 0));
  const period = Math.min(oldest, Math.max(LEAST_RATE_WINDOW_MS, RATE_SLOTS * status.slotMs));
  const recent = slots.filter((slot) => slot.stage !== 'skipped' && (slot.ageMs ?? Infinity) < period);
  return (1000 * recent.reduce((sum, slot) => sum + (slot.transactions ?? 0), 0)) / period;
}

/** @param {Status} status @param {Slot[]} slots */
function showFigures(status, slots) {
  const settled = slots.filter((slot) => slot.slot <= status.slot);
  const latencies = settled.map((slot) => slot.finalMs).filter((ms) => ms != null).sort((a, b) => a - b);
  const rate = rateOf(slots, status);
  const role = status.validator == null ? 'follower' : `validator v${status.validator}`;
  setText('identity', `${role} · ${status.application} · ${status.scheme} · network ${status.network.slice(0, 8)}`);
  setText('slot', number(status.slot));
  setText('latency', millis(latencies[latencies.length >> 1]));
  setText('rate', number(Number(rate.toFixed(rate < 10 ? 1 : 0))));
  setText('skipped', `${settled.filter((slot) => slot.stage === 'skipped').length} of ${settled.length}`);
  setText('mempool', number(status.mempool));
  showState(status.healthy ? 'live' : 'not keeping up', status.trouble ? [status.trouble] : [], status.notices);
}

/** @param {Status} status @param {import('./validators.js').Epoch | null} epoch */
async function showChain(status, epoch) {
  const [fee, supply] = status.accounts ? await Promise.all([call('getFee', STRINGS), call('getSupply', STRINGS)]) : [];
  const checkpoint = status.checkpointSlot;
  setChildren('chain', facts({
    Epoch: epoch && `${number(epoch.epoch)}, ${epoch.endSlot == null ? 'which never ends' : `until slot ${number(epoch.endSlot)}`}`,
    Checkpoint: epoch && (checkpoint == null ? 'none yet' : link(`checkpoint/${checkpoint}`, `slot ${number(checkpoint)}`)),
    Height: status.height != null && `${number(status.height)} blocks`,
    Time: epoch && status.time != null && moment(status.time),
    Fee: fee && (fee === '0' ? 'none' : `${number(fee)} a transaction`),
    Supply: supply && number(supply),
    'Held here': status.firstSlot > 0 ? `from slot ${number(status.firstSlot)} on` : 'the whole chain',
  }));
  byId('faucet').hidden = !status.faucet;
}

/** @param {Status} status */
async function showEvents(status) {
  byId('all-events').hidden = status.version === 1;
  if (status.version === 1) return setChildren('events', note('Events, epochs and checkpoints need a new network; this one has version 1.'));
  const { events } = await call('getEvents', { descending: true, limit: EVENTS_SHOWN });
  setChildren('events', events.length ? eventList(events) : note('None yet. They appear here as transactions are executed.'));
}

/** The network that the page shows. @type {string | undefined} */
let network;
let slowDue = 0;

async function refresh() {
  const [status, slots] = await Promise.all([call('getStatus'), call('getRecentSlots')]);
  if (network === undefined && status.accounts) await learnNames();
  network ??= status.network;
  // Nothing on the page or in its address means anything on another network.
  if (network !== status.network) return location.replace(location.pathname);
  showFigures(status, slots);
  showSlots(slots);
  showChart(slots);
  if (performance.now() < slowDue) return;
  slowDue = performance.now() + SLOW_REFRESH_MS;
  refreshExplorer(status);
  const [validators, epoch] = await Promise.all([call('getValidators'), epochOf(status), showEvents(status)]);
  showValidators(validators, epoch, status);
  await showChain(status, epoch);
}

function showUnreachable() {
  showState('unreachable', ['this node does not answer, so the page shows what it said last'], []);
  ['rate', 'stake', 'mempool'].forEach((id) => setText(id, '–'));
  forgetLiveness();
}

// An animation frame never comes while the tab is hidden, so the node is then left alone.
function keepRefreshing() {
  const again = (/** @type {number} */ delay) => setTimeout(() => requestAnimationFrame(keepRefreshing), delay);
  refresh().then(() => again(REFRESH_MS), () => {
    showUnreachable();
    again(SLOW_REFRESH_MS);
  });
}

startExplorer();
startFaucet();
keepRefreshing();
