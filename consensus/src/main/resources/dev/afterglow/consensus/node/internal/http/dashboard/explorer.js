// The block, transaction and account views. The URL's fragment says what is shown, so it can be shared.
import { byId, call, element, number } from './common.js';

/** @param {string} text */
const mono = (text) => element('span', { className: 'mono' }, text);
/** @param {string} text */
const note = (text) => element('p', { className: 'muted' }, text);
/** @param {string | number} target @param {Node | string} text */
const link = (target, text) => element('a', { href: `#${target}` }, text);

/** @param {Record<string, Node | string | null | undefined>} rows */
function facts(rows) {
  return element('dl', { className: 'facts' },
    ...Object.entries(rows).flatMap(([name, value]) => (value ? [element('dt', {}, name), element('dd', {}, value)] : [])));
}

/** @param {number} slot */
async function blockView(slot) {
  const block = await call('getBlock', slot);
  if (!block) return note(`Slot ${number(slot)} was skipped, or is not final yet.`);
  const ids = element('div', { className: 'ids mono' }, ...block.transactions.map((/** @type {string} */ id) => link(id, id)));
  return facts({
    Slot: number(block.slot),
    Leader: block.leader == null ? null : `v${block.leader}`,
    Hash: mono(block.hash),
    Parent: block.slot === 0 ? null : link(block.parentSlot, `slot ${number(block.parentSlot)}`),
    Transactions: block.transactions.length ? ids : 'none',
  });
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

/** @param {string} id */
async function transactionView(id) {
  const found = await call('getTransaction', id);
  if (!found) return note('This node knows no such transaction.');
  const { status, slot, error, transfer, data } = found;
  const content = transfer ? {
    From: link(transfer.from, mono(transfer.from)),
    To: link(transfer.to, mono(transfer.to)),
    Amount: `${number(transfer.amount)} (nonce ${number(transfer.nonce)})`,
    Memo: transfer.memo,
  } : { Data: data && readable(data) };
  return facts({
    Id: mono(found.id),
    Status: element('span', {},
      element('span', { className: error ? 'bad' : 'good' }, status),
      ...(slot == null ? [] : [' in ', link(slot, `slot ${number(slot)}`)])),
    Reason: error,
    ...content,
  });
}

/** @param {string} address */
async function accountView(address) {
  const [balance, nonce] = await Promise.all([call('getBalance', address), call('getNonce', address)]);
  return facts({ Address: mono(address), Balance: number(balance), 'Next nonce': number(nonce) });
}

/** @type {Map<string, Promise<HTMLElement>>} */
const latest = new Map();

/** @param {string} panel @param {Promise<HTMLElement>} view */
async function show(panel, view) {
  latest.set(panel, view);
  const content = await view.catch((error) => note(error.message));
  if (latest.get(panel) === view) byId(panel).replaceChildren(content);
}

function route() {
  const target = location.hash.slice(1);
  if (/^\d{1,15}$/.test(target)) {
    show('block', blockView(Number(target)));
  } else if (target) {
    const isAddress = /^ag/i.test(target);
    byId('detail-title').textContent = isAddress ? 'Account' : 'Transaction';
    show('detail', isAddress ? accountView(target) : transactionView(target));
  }
}

export function startExplorer() {
  addEventListener('hashchange', route);
  // A link to what the URL already names fires no event, yet the slot may have become final since.
  addEventListener('click', ({ target }) => target instanceof Element && target.closest('a')?.hash === location.hash && route());
  byId('search').addEventListener('submit', (event) => {
    event.preventDefault();
    location.hash = /** @type {HTMLInputElement} */ (byId('query')).value.trim().replaceAll(',', '');
    route();
  });
  route();
}
