// Nothing here or elsewhere parses a string as HTML, so text from users stays text.

/** An element that the page is known to have. @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {string} id @param {string} text */
export function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/**
 * Leaves alone what has not changed, so that a click or a selection is not lost.
 * @param {string} id @param {Node[]} children
 */
export function setChildren(id, ...children) {
  const parent = byId(id);
  const same = parent.childNodes.length === children.length && children.every((child, i) => child.isEqualNode(parent.childNodes[i]));
  if (!same) parent.replaceChildren(...children);
}

/** @param {string} text */
export const mono = (text) => element('span', { className: 'mono' }, text);
/** @param {(Node | string)[]} parts */
export const note = (...parts) => element('p', { className: 'muted' }, ...parts);
/** @param {string | number} target @param {Node | string} text */
export const link = (target, text) => element('a', { href: `#${target}` }, text);
/** @param {number} slot */
export const slotLink = (slot) => link(slot, `slot ${number(slot)}`);

/** Rows without a value are left out. @param {Record<string, Node | string | null | undefined | false>} rows */
export function facts(rows) {
  return element('dl', { className: 'facts' },
    ...Object.entries(rows).flatMap(([name, value]) => (value ? [element('dt', {}, name), element('dd', {}, value)] : [])));
}

/** Amounts come as strings, since they go up to 2^63. @param {number | string} value */
export const number = (value) => (typeof value === 'string' ? BigInt(value) : value).toLocaleString('en');

/** @param {number | null | undefined} value */
export const millis = (value) => (value == null ? '–' : `${value.toFixed(value < 100 ? 1 : 0)} ms`);

/** @param {number} time */
export const moment = (time) => new Date(time).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'medium' });

export const STRINGS = { strings: true };

/** @param {string} method @param {unknown[]} params */
export async function call(method, ...params) {
  const response = await fetch('.', {
    method: 'POST',
    body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }),
    signal: AbortSignal.timeout(method === 'requestAirdrop' ? 40_000 : 5_000),
  });
  if (!response.ok) throw new Error(await response.text());
  const reply = await response.json();
  if (reply.error) throw new Error(reply.error.message);
  return reply.result;
}

/** @param {unknown} failure */
export const reason = (failure) => (failure instanceof Error ? failure.message : String(failure));

/**
 * The result of getStatus, as far as this page reads it.
 * @typedef {{ network: string, application: string, scheme: string, version: number, validator: number | null,
 *   slotMs: number, slot: number, appliedSlot: number, firstSlot: number, checkpointSlot: number | null, epoch: number,
 *   height: number | null, time: number | null, mempool: number, accounts: boolean, faucet: boolean, healthy: boolean,
 *   trouble: string | null, notices: string[] }} Status
 */
