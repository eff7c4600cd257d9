import { addressBytes, readAccount } from './accounts.js';
import { H } from './bytes.js';
import { FalseProof, Verifier } from './verifier.js';

/** Longer than a node lets any call wait. */
const TIMEOUT_MS = 60_000;

/** Talks to one node, and believes only genesis. */
export class Client {
  #url;
  #verifier;
  #lastLinkSlot = 0;

  /** @param {string} url @param {import('./types.js').Genesis} genesis */
  constructor(url, genesis) {
    this.#url = url;
    this.#verifier = new Verifier(genesis);
  }

  /**
   * Calls any method of docs/rpc.md. Its result is only the node's word.
   * @param {string} method @param {unknown[]} params
   * @returns {Promise<any>}
   */
  async call(method, ...params) {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    const response = await fetch(this.#url, { method: 'POST', body, signal: AbortSignal.timeout(TIMEOUT_MS) }).catch((cause) => {
      throw new Error(`no answer from ${this.#url}: ${(cause.cause ?? cause).message}`, { cause });
    });
    /** @type {any} */
    const reply = await response.json().catch(() => null);
    if (reply?.error) throw new Error(`the node refused ${method}: ${reply.error.message}`);
    if (reply?.result === undefined) throw new Error(`${this.#url} gave no JSON-RPC reply (HTTP ${response.status})`);
    return reply.result;
  }

  /**
   * Signs a payload, sends it and waits for its outcome. Only `receipt` proves that outcome.
   * @param {import('./accounts.js').Key} key @param {import('./bytes.js').Part} payload
   * @returns {Promise<{id: string, status: string, error?: string}>}
   */
  async send(key, payload) {
    const nonce = await this.call('getNonce', key.address, { pending: true });
    const transaction = key.sign(this.#verifier.network, nonce, payload);
    const { status, error } = await this.call('sendTransaction', transaction.toString('base64'), { wait: true });
    // With an id of the node's choosing, it could prove some other transaction's success.
    return { id: H(transaction).toString('hex'), status, error };
  }

  /** An account's proven balance and nonce. @param {string} address */
  async account(address) {
    const key = addressBytes(address);
    const proven = this.#verifier.value(await this.#askForProof('getStateProof', key.toString('base64')), key);
    return { ...proven, answer: readAccount(proven.answer) };
  }

  /** A transaction's proven receipt, or null if the node says that it has none. @param {string} id */
  async receipt(id) {
    const proof = await this.#askForProof('getReceiptProof', id);
    return proof === null ? null : this.#verifier.receipt(proof, id.toLowerCase());
  }

  /** Follows new links first, since an old chain has more than fit into a proof. @param {string} method @param {string} about */
  async #askForProof(method, about) {
    for (;;) {
      const after = this.#lastLinkSlot;
      const links = await this.call('getLinks', after);
      if (links.length === 0) return this.call(method, about, { linksAfter: after });
      for (const link of links) this.#verifier.follow(link);
      if (!(links.at(-1).slot > after)) throw new FalseProof('the node repeats its links');
      this.#lastLinkSlot = links.at(-1).slot;
    }
  }
}
