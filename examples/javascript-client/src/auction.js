// The payloads of the auction example, as docs/applications.md gives them.
import { sha256 } from '@noble/hashes/sha2.js';
import { join } from './bytes.js';

/** @typedef {{lot: bigint, amount: bigint, salt: string}} Bid */

/** @param {string} bidder an address @param {Bid} bid @param {bigint} deposit */
export function bidPayload(bidder, { lot, amount, salt }, deposit) {
  if (amount > deposit) throw new Error(`a deposit of ${deposit} does not cover a bid of ${amount}`);
  const seal = sha256(join(`${lot} ${bidder.toLowerCase()} ${amount} ${salt}`));
  return `bid ${lot} ${deposit} ${Buffer.from(seal).toString('hex')}`;
}

/** @param {Bid} bid */
export const revealPayload = ({ lot, amount, salt }) => `reveal ${lot} ${amount} ${salt}`;
