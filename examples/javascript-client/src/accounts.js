// Addresses, accounts, key files and signed payloads, as docs/formats.md gives them.
import { randomBytes } from 'node:crypto';
import { ml_dsa44 } from '@noble/post-quantum/ml-dsa.js';
import { H, byte, join, readVarints, sized, varint, withChecksum } from './bytes.js';

const SIGNED_PAYLOAD = byte(2);
const ML_DSA_44 = byte(1);

/** @param {Uint8Array} bytes */
export const addressText = (bytes) => `ag${withChecksum(bytes).toString('hex')}`;

/** The 24 bytes of an address, which are also its account's key in the state. @param {string} text */
export function addressBytes(text) {
  const bytes = Buffer.from(text.slice(2, 50), 'hex');
  if (bytes.length !== 24 || addressText(bytes) !== text.toLowerCase()) {
    throw new Error(`${text} is not an address, or has a typing error`);
  }
  return bytes;
}

/** @param {Uint8Array | null} value an account's value in the state, or null if it has none */
export function readAccount(value) {
  const numbers = value === null ? [0n, 0n] : readVarints(value);
  if (numbers.length !== 2) throw new Error('the value is not an account');
  return { balance: numbers[0], nonce: numbers[1] };
}

/** An ML-DSA-44 key. */
export class Key {
  #seed;
  #pair;

  /** @param {Uint8Array} seed 32 secret bytes */
  constructor(seed = randomBytes(32)) {
    this.#seed = seed;
    this.#pair = ml_dsa44.keygen(seed);
    this.address = addressText(H('address', ML_DSA_44, this.#pair.publicKey).subarray(0, 24));
  }

  /** @param {string} text */
  static fromKeyFile(text) {
    const fields = /^afterglow-wallet-key 1\s+scheme (\S+)\s+address (\S+)\s+secret (\S+)$/.exec(text.trim());
    if (!fields) throw new Error('this is not a key file of version 1');
    const [, scheme, address, secret] = fields;
    if (scheme !== 'ml-dsa-44') throw new Error(`this client signs with ml-dsa-44, but the key is ${scheme}`);
    const stored = Buffer.from(secret, 'base64');
    const seed = stored.subarray(0, 32);
    const key = stored.length === 36 && withChecksum(seed).equals(stored) ? new Key(seed) : null;
    if (key?.address !== address) throw new Error('the key file is damaged');
    return key;
  }

  toKeyFile() {
    const secret = withChecksum(this.#seed).toString('base64');
    return `afterglow-wallet-key 1\nscheme ml-dsa-44\naddress ${this.address}\nsecret ${secret}\n`;
  }

  /**
   * Makes a transaction of a payload.
   * @param {Uint8Array} network the network id
   * @param {number | bigint} nonce
   * @param {import('./bytes.js').Part} payload
   */
  sign(network, nonce, payload) {
    const body = join(SIGNED_PAYLOAD, ML_DSA_44, network.subarray(0, 4), varint(nonce), sized(payload), this.#pair.publicKey);
    // Node.js 18 has no global `crypto`, from which the library would take this by itself.
    const extraEntropy = randomBytes(32);
    return join(body, ml_dsa44.sign(H('afterglow payload', network, body), this.#pair.secretKey, { extraEntropy }));
  }
}
