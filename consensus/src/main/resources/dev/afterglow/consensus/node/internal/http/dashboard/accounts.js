// How accounts are named on the page, and the faucet.
import { byId, call, element, link, mono, note, number, reason, setChildren, slotLink } from './common.js';

const NAMED_ACCOUNTS = 10;

/** The names of the first development accounts, by address. @type {Map<string, string>} */
const names = new Map();

/** @param {string} text */
export const isAddress = (text) => /^ag[0-9a-f]{56}$/.test(text);
/** @param {string} text */
export const isName = (text) => /^(dev\d+|faucet)$/.test(text);
/** @param {string} address */
export const nameOf = (address) => names.get(address);
/** @param {string} account a name or an address @returns {Promise<string>} */
export const addressOf = async (account) => (isName(account) ? call('getDevelopmentAddress', account) : account);

/** @param {string} address */
export const accountLink = (address) =>
  element('a', { href: `#${address}`, title: address }, nameOf(address) ?? mono(`${address.slice(0, 10)}…${address.slice(-4)}`));

export async function learnNames() {
  const all = ['faucet', ...Array.from({ length: NAMED_ACCOUNTS }, (_, i) => `dev${i}`)];
  await Promise.all(all.map(async (name) => names.set(await addressOf(name), name)));
}

/** @param {string} account @param {string} amount */
async function pay(account, amount) {
  const address = await addressOf(account);
  const { id, status, slot, error } = await call('requestAirdrop', address, amount);
  return status === 'finalized'
    ? note(element('span', { className: 'good' }, `Paid ${number(amount)}`), ' to ', accountLink(address), ' in ', slotLink(slot), '.')
    : note(link(id, 'The transfer'), status === 'pending' ? ' is not final yet.' : ` did not go through: ${error}`);
}

export function startFaucet() {
  const typed = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (byId(id)).value.trim().toLowerCase();
  const button = /** @type {HTMLButtonElement} */ (byId('faucet-send'));
  byId('faucet-form').addEventListener('submit', async (event) => {
    event.preventDefault();
    button.disabled = true;
    setChildren('faucet-result', note('Waiting for a block…'));
    const outcome = await pay(typed('faucet-account'), typed('faucet-amount').replaceAll(',', ''))
      .catch((failure) => element('p', { className: 'bad' }, reason(failure)));
    setChildren('faucet-result', outcome);
    button.disabled = false;
  });
}
