// What the explorer shows for a slot, a transaction, an account, a checkpoint and the chain's events.
import { accountLink, addressOf, isName, nameOf } from './accounts.js';
import { STRINGS, call, element, facts, link, moment, mono, note, number, slotLink } from './common.js';
import { eventList, eventPage } from './events.js';

/**
 * @typedef {import('./common.js').Status} Status
 * @typedef {{ title: string, parts: Node[], settled?: boolean }} View A settled view can no longer change.
 */

const IDS_SHOWN = 500;
const SEARCH_PAGE_SLOTS = 10_000;
const SEARCHED_SLOTS = 1_000_000;

/** @param {string} text */
const subtitle = (text) => element('h3', {}, text);

/** @param {number} slot @param {Status} status @returns {Promise<View>} */
async function emptySlotView(slot, status) {
  const leader = await call('getLeader', slot);
  // The status was read before the block was asked for, so a slot that it covers will never have one.
  const skipped = slot <= status.slot;
  const whose = leader == null ? '' : ` It ${skipped ? 'was' : 'is'} v${leader}'s turn to lead.`;
  const what = skipped ? 'This slot was skipped: the chain holds no block for it.' : 'This slot is not final yet.';
  return { title: `Slot ${number(slot)}`, parts: [element('p', {}, what + whose)], settled: skipped };
}

/** @param {string[]} ids */
function transactionList(ids) {
  return element('div', { className: 'ids mono' },
    ...ids.slice(0, IDS_SHOWN).map((id) => link(id, id)),
    ids.length > IDS_SHOWN ? `and ${number(ids.length - IDS_SHOWN)} more` : '');
}

/** @param {number} slot @param {Status} status @returns {Promise<View>} */
async function slotView(slot, status) {
  const block = await call('getBlock', slot);
  if (!block) return emptySlotView(slot, status);
  const rows = facts({
    Hash: mono(block.hash),
    Leader: block.leader != null && `v${block.leader}${status.version > 1 ? ` of epoch ${number(block.epoch)}` : ''}`,
    Height: block.height != null && number(block.height),
    Time: status.version > 1 && block.time != null && moment(block.time),
    Parent: slot > 0 && slotLink(block.parentSlot),
    Transactions: block.transactions.length ? transactionList(block.transactions) : 'none',
  });
  return { title: `Block in slot ${number(slot)}`, parts: [rows], settled: slot <= status.appliedSlot };
}

/** @param {string} base64 */
function readable(base64) {
  try {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return mono(base64);
  }
}

/**
 * @param {{ id: string, status: string, slot?: number, error?: string, data?: string, result?: string,
 *   events?: import('./events.js').ChainEvent[],
 *   transfer?: { from: string, to: string, amount: string, nonce: string, memo: string } }} transaction
 * @returns {View}
 */
function transactionView({ id, status, slot, error, data, result, events = [], transfer }) {
  const fee = events.find((event) => event.type === 'fee' && /^\d+$/.test(event.attributes.amount));
  const colour = { finalized: 'good', pending: 'muted' }[status] ?? 'bad';
  const content = transfer ? {
    From: accountLink(transfer.from),
    To: accountLink(transfer.to),
    Amount: number(transfer.amount),
    Nonce: number(transfer.nonce),
    Memo: transfer.memo,
  } : { Data: data && readable(data) };
  const rows = facts({
    Id: mono(id),
    Status: element('span', {}, element('span', { className: colour }, status), ...(slot == null ? [] : [' in ', slotLink(slot)])),
    Reason: error,
    ...content,
    Fee: fee && number(fee.attributes.amount),
    Result: result && readable(result),
  });
  const parts = events.length ? [rows, subtitle('Events'), eventList(events)] : [rows];
  return { title: 'Transaction', parts, settled: status === 'finalized' };
}

/** The slots up to which each hash is known to be no block's, so that a search that stays open reads only new ones. */
const searched = new Map();

/** A hash may be a transaction's or a block's. @param {string} hash @param {Status} status @returns {Promise<View>} */
async function hashView(hash, status) {
  const transaction = await call('getTransaction', hash, STRINGS);
  if (transaction) return transactionView(transaction);
  const lowest = Math.max(status.firstSlot, status.slot - SEARCHED_SLOTS, searched.get(hash) ?? 0);
  for (let toSlot = status.slot; toSlot >= lowest; toSlot -= SEARCH_PAGE_SLOTS) {
    const block = await call('getBlockByHash', hash, { toSlot });
    if (block) return slotView(block.slot, status);
  }
  searched.set(hash, status.slot);
  const first = Math.max(status.firstSlot, status.slot - SEARCHED_SLOTS);
  const scope = first > 0 ? ' in the slots that were searched' : '';
  return { title: 'Not found', parts: [note(`This node knows no transaction with this id, and no block with this hash${scope}.`)] };
}

/** @param {string} account @param {string | undefined} after @param {Status} status @returns {Promise<View>} */
async function accountView(account, after, status) {
  const address = await addressOf(account);
  const [balance, nonce, history] = await Promise.all([
    call('getBalance', address, STRINGS),
    call('getNonce', address, STRINGS),
    status.version > 1 ? eventPage(account, { mentions: address }, after) : [],
  ]);
  const rows = facts({ Address: mono(address), Balance: number(balance), 'Next nonce': number(nonce) });
  const name = isName(account) ? account : nameOf(address);
  return { title: name ? `Account ${name}` : 'Account', parts: history.length ? [rows, subtitle('History'), ...history] : [rows] };
}

/** @param {string | undefined} slot @returns {Promise<View>} */
async function checkpointView(slot) {
  const proof = await call('getCheckpoint', ...(slot ? [Number(slot)] : []));
  if (!proof) return { title: 'Checkpoint', parts: [note('This node holds no such checkpoint yet.')] };
  // An old checkpoint is proven through a later one, whose signatures are kept.
  const checkpoint = proof.earlier.at(-1) ?? proof.checkpoint;
  const rows = facts({
    Block: slotLink(checkpoint.slot),
    Epoch: number(checkpoint.epoch),
    Time: moment(checkpoint.time),
    'State root': mono(checkpoint.stateRoot),
    'Signed by': proof.checkpoint.signatures.map((/** @type {{ signer: number }} */ { signer }) => `v${signer}`).join(', '),
  });
  const about = note('Validators sign the state at a checkpoint, so that a client can check a balance without trusting a node.');
  return { title: 'Checkpoint', parts: [rows, about], settled: Boolean(slot) };
}

/** @param {string} target what follows the # in the URL @param {Status} status @returns {Promise<View>} */
export async function viewOf(target, status) {
  const [what, detail] = target.split('/');
  if (/^\d{1,15}$/.test(what)) return slotView(Number(what), status);
  if (/^[0-9a-f]{64}$/.test(what)) return hashView(what, status);
  if (what.startsWith('ag') || isName(what)) return accountView(what, detail, status);
  if (what === 'events') return { title: 'Events', parts: await eventPage(what, {}, detail) };
  if (what === 'checkpoint') return checkpointView(detail);
  const help = 'Search for a slot number, a block hash or transaction id of 64 hex digits, an address, or a name such as dev1.';
  return { title: 'Not found', parts: [note(help)], settled: true };
}
