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

/** @param {number | bigint} value */
export const number = (value) => value.toLocaleString('en');

/** @param {number | null | undefined} value */
export const millis = (value) => (value == null ? '–' : `${value.toFixed(value < 100 ? 1 : 0)} ms`);

/**
 * Amounts go up to 2^63, past what a JavaScript number holds.
 * @param {string} key @param {unknown} value @param {{ source: string }} [context]
 */
function exact(key, value, context) {
  const rounded = Number.isInteger(value) && !Number.isSafeInteger(value);
  return rounded && context ? BigInt(context.source) : value;
}

/** @param {string} method @param {unknown[]} params */
export async function call(method, ...params) {
  const response = await fetch('.', {
    method: 'POST',
    body: JSON.stringify({ jsonrpc: '2.0', id: 1, method, params }),
    signal: AbortSignal.timeout(10_000),
  });
  if (!response.ok) throw new Error(await response.text());
  const reply = JSON.parse(await response.text(), exact);
  if (reply.error) throw new Error(reply.error.message);
  return reply.result;
}
