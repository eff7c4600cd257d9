// Follows "Writing a verifier" in docs/checkpoints.md.
import { ml_dsa65 } from '@noble/post-quantum/ml-dsa.js';
import { fromBase64, fromHash, join } from './bytes.js';
import { checkpointHash, networkId, receiptsRootOf, setHash, stateRootOf } from './hashes.js';

/** @import { Checkpoint, Genesis, Member, Proof, Proven, ReceiptProof, SignedCheckpoint, StateProof } from './types.js' */

const SIGNING = { context: join('afterglow checkpoint') };

/** A proof that does not hold, is malformed, or is about something other than what was asked. */
export class FalseProof extends Error {}

/** Checks proofs, and trusts only genesis. It remembers the sets that it has learnt from links. */
export class Verifier {
  #epochSlots;
  /** @type {Map<number, Buffer>} the hash of the set that serves from each epoch on */
  #sets = new Map();

  /** @param {Genesis} genesis */
  constructor(genesis) {
    try {
      this.network = networkId(genesis);
    } catch (cause) {
      const reason = cause instanceof TypeError ? 'a field is missing or has the wrong type' : /** @type {Error} */ (cause).message;
      throw new Error(`cannot use this genesis: ${reason}`, { cause });
    }
    this.#epochSlots = genesis.chain.epoch_slots;
    this.#sets.set(0, setHash(genesis.validators));
  }

  /** Learns the next set from a link. @param {SignedCheckpoint} link */
  follow(link) {
    checking(() => this.#accept(link));
  }

  /** The hash of a final block. @param {Proof} proof */
  checkpoint(proof) {
    return this.#prove(proof, 'checkpoint', (subject) => subject.hash);
  }

  /** The value of `key`, or null if it has none. @param {StateProof} proof @param {Uint8Array} key */
  value(proof, key) {
    return this.#prove(proof, 'state', (subject) => {
      demand(fromBase64(proof.key).equals(key), 'the proof is about another key');
      demand(stateRootOf(proof).equals(fromHash(subject.stateRoot)), 'the value is not the one that was signed');
      return proof.value === null ? null : fromBase64(proof.value);
    });
  }

  /** The receipt of the transaction `id`, with only the fields that are signed. @param {ReceiptProof} proof @param {string} id */
  receipt(proof, id) {
    return this.#prove(proof, 'receipt', (subject) => {
      demand(proof.id === id, 'the proof is about another transaction');
      demand(receiptsRootOf(proof).equals(fromHash(subject.receiptsRoot)), 'the receipt is not the one that was signed');
      const { slot, index, status, spent, result, events } = proof.receipt;
      return { slot, index, status, spent, result, events: events.map(({ type, attributes }) => ({ type, attributes })) };
    });
  }

  /**
   * Checks what every proof has, and then has `read` check the rest against the proof's subject.
   * @template T
   * @param {Proof} proof @param {string} type @param {(subject: Checkpoint) => T} read
   * @returns {Proven<T>}
   */
  #prove(proof, type, read) {
    return checking(() => {
      demand(proof.type === type && proof.version === 1, `this is not a ${type} proof of version 1`);
      demand(fromHash(proof.network).equals(this.network), 'the proof is of another network');
      for (const signed of [...proof.links, proof.checkpoint]) this.#accept(signed);
      /** @type {Checkpoint} */
      let subject = proof.checkpoint;
      for (const earlier of proof.earlier) {
        demand(checkpointHash(this.network, earlier).equals(fromHash(subject.previous)), 'the earlier checkpoints are no chain');
        subject = earlier;
      }
      return { answer: read(subject), slot: subject.slot, time: subject.time, ageMs: Date.now() - subject.time };
    });
  }

  /** @param {SignedCheckpoint} signed */
  #accept(signed) {
    const { epoch, slot, sets, validators, signatures } = signed;
    const message = checkpointHash(this.network, signed);
    demand(sets.length === 2 || sets.length === 3, 'a checkpoint names two or three sets');
    const set = setHash(validators);
    demand(set.equals(fromHash(sets[0])) && this.#setOf(epoch)?.equals(set), `these are not the validators of epoch ${epoch}`);

    const signers = signatures.map(({ signer }) => signer);
    demand(signers.every((signer) => Number.isInteger(signer) && signer in validators), 'a signer is no validator');
    demand(new Set(signers).size === signers.length, 'a signer appears twice');
    demand(5n * stakeOf(signers.map((signer) => validators[signer])) > 2n * stakeOf(validators), 'too little stake has signed');
    for (const { signer, signature } of signatures) {
      const holds = ml_dsa65.verify(fromBase64(signature, 3309), message, fromBase64(validators[signer].identity), SIGNING);
      demand(holds, `the signature of validator ${signer} is false`);
    }

    if (sets.length === 3) {
      const next = Math.floor(slot / this.#epochSlots);
      this.#sets.set(next, fromHash(sets[1])).set(next + 1, fromHash(sets[2]));
    }
  }

  /** @param {number} epoch */
  #setOf(epoch) {
    return this.#sets.get([...this.#sets.keys()].reduce((best, from) => (from <= epoch && from > best ? from : best), 0));
  }
}

/** @param {Member[]} members */
const stakeOf = (members) => members.reduce((sum, { stake }) => sum + BigInt(stake), 0n);

/** @param {boolean | undefined} condition @param {string} otherwise */
function demand(condition, otherwise) {
  if (!condition) throw new Error(otherwise);
}

/**
 * Whatever goes wrong in a check makes the proof false. A missing field shows as a TypeError.
 * @template T
 * @param {() => T} check
 */
function checking(check) {
  try {
    return check();
  } catch (cause) {
    const { message } = /** @type {Error} */ (cause);
    throw new FalseProof(cause instanceof TypeError ? `the proof is malformed (${message})` : message, { cause });
  }
}
