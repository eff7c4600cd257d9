// The epoch's validators, as this node sees them.
import { byId, call, element, millis, number, setChildren, setText } from './common.js';

/**
 * @typedef {import('./common.js').Status} Status
 * @typedef {{ id: string, stake: string, address: string }} Member
 * @typedef {{ epoch: number, endSlot: number | null, validators: Member[], next: Member[] | null }} Epoch
 * @typedef {Member & { index: number, connected: boolean, roundTripMs: number | null, lastVoteSlot: number,
 *   lastVoteAgeMs: number | null, keysLeft: number }} Validator
 */

/** Longer than the votes of a live validator pause while a leader is absent. */
const SILENT_SLOTS = 8;
const LEAST_SILENCE_MS = 3000;

/** @type {{ key: string, epoch: Epoch } | undefined} */
let known;

/** The sets are large and rarely change, so they are read once an epoch. @param {Status} status */
export async function epochOf(status) {
  if (status.version === 1) return null;
  const key = `${status.network} ${status.epoch}`;
  if (known?.key !== key || (known.epoch.endSlot != null && !known.epoch.next)) known = { key, epoch: await call('getEpoch') };
  return known.epoch;
}

/** @param {Validator} validator @param {Status} status */
function liveness(validator, status) {
  if (status.validator == null) return element('span', { className: 'muted' }, 'not seen');
  if (!validator.connected) return element('span', { className: 'bad' }, 'offline');
  const voting = (validator.lastVoteAgeMs ?? Infinity) < Math.max(LEAST_SILENCE_MS, SILENT_SLOTS * status.slotMs);
  return element('span', { className: voting ? 'good' : 'warn' }, voting ? 'voting' : 'silent');
}

/** Says how the next epoch's set differs. @param {Epoch | null} epoch */
export function describeChange(epoch) {
  if (!epoch?.next) return '';
  const before = new Map(epoch.validators.map((member) => [member.id, member]));
  const after = new Map(epoch.next.map((member) => [member.id, member]));
  const changes = [
    ...epoch.validators.flatMap(({ id, stake }, index) => {
      const later = after.get(id);
      if (!later) return [`v${index} leaves`];
      return later.stake === stake ? [] : [`v${index}'s stake becomes ${number(later.stake)}`];
    }),
    ...epoch.next.filter(({ id }) => !before.has(id)).map(({ id, address }) => `${address || id.slice(0, 8)} joins`),
  ];
  return changes.length ? `In the next epoch, ${changes.join(', ')}.` : '';
}

/** @param {Validator[]} validators @param {Epoch | null} epoch @param {Status} status */
export function showValidators(validators, epoch, status) {
  const stakeOf = (/** @type {Validator[]} */ some) => some.reduce((sum, validator) => sum + Number(validator.stake), 0);
  const total = stakeOf(validators);
  const share = (/** @type {Validator[]} */ some) => `${Number(((100 * stakeOf(some)) / total).toFixed(1))}%`;
  const connected = validators.filter((validator) => validator.connected);
  const follows = status.validator == null;
  document.body.classList.toggle('follower', follows);
  setText('stake', share(connected));
  setText('validator-count', follows ? `${validators.length} in this epoch` : `${connected.length} of ${validators.length} connected`);
  setText('next-set', describeChange(epoch));
  setChildren('validators', ...validators.sort((a, b) => Number(b.stake) - Number(a.stake)).map((validator) => {
    const cell = (/** @type {string} */ className, /** @type {Node | string} */ content) => element('td', { className }, content);
    return element('tr', { title: validator.address },
      cell('', `v${validator.index}${validator.index === status.validator ? ' (this node)' : ''}`),
      cell('mono extra', validator.id.slice(0, 8)),
      cell('', share([validator])),
      cell('state voter', liveness(validator, status)),
      cell('voter', millis(validator.roundTripMs)),
      cell('voter extra', validator.lastVoteSlot ? number(validator.lastVoteSlot) : '–'),
      cell('voter extra', `${number(validator.keysLeft)} slots`));
  }));
}

/** Without the node, nothing is known of the others either. */
export function forgetLiveness() {
  setText('validator-count', '');
  byId('validators').querySelectorAll('.state').forEach((cell) => cell.replaceChildren('unknown'));
}
