// Lists of events: a transaction's, an account's history, and the chain's.
import { accountLink, isAddress } from './accounts.js';
import { call, element, link, note, number, slotLink } from './common.js';

/** @typedef {{ type: string, attributes: Record<string, string>, slot?: number, transaction?: string | null }} ChainEvent */

const PAGE = 20;

/** @param {string} name @param {string} value */
function attribute(name, value) {
  const isAmount = name === 'amount' && /^\d+$/.test(value);
  const shown = isAddress(value) ? accountLink(value) : element('bdi', {}, isAmount ? number(value) : value);
  return element('span', {}, element('span', { className: 'muted' }, `${name} `), shown);
}

/** @param {ChainEvent} event */
function row({ type, attributes, slot, transaction }) {
  return element('li', {},
    element('span', { className: 'type' }, transaction ? link(transaction, type) : type),
    element('span', { className: 'attributes' }, ...Object.entries(attributes).map(([name, value]) => attribute(name, value))),
    ...(slot == null ? [] : [slotLink(slot)]));
}

/** @param {ChainEvent[]} events */
export const eventList = (events) => element('ul', { className: 'events' }, ...events.map(row));

/**
 * A page of events, newest first, with links to its neighbours.
 * @param {string} target what the URL names without a cursor
 * @param {{ mentions?: string }} filter
 * @param {string | undefined} after
 */
export async function eventPage(target, filter, after) {
  const { events, next } = await call('getEvents', { ...filter, after, descending: true, limit: PAGE });
  return [
    events.length ? eventList(events) : note('No events.'),
    element('nav', {}, ...(after ? [link(target, 'Newest')] : []), ...(next ? [link(`${target}/${next}`, 'Older')] : [])),
  ];
}
