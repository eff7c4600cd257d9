// What docs/checkpoints.md hashes: sets, genesis, checkpoints, and the paths up to their two roots.
import { H, ZERO, byte, fromBase64, fromHash, join, list, pairs, sized, u64, varint } from './bytes.js';

/** @import { Checkpoint, Genesis, Member, ReceiptProof, StateProof } from './types.js' */

const GENESIS_VERSION = 2;
const GENESIS_REVISION = 3;

/** @param {Member[]} members */
export function setHash(members) {
  const encoded = members.map(({ identity, stake, address }) =>
    join(fromBase64(identity, 1952), varint(BigInt(stake)), sized(address ?? '')));
  return H('afterglow set', list(encoded));
}

/** @param {Genesis} genesis */
export function networkId({ version, schedule_seed, protocol, chain, application, validators }) {
  if (version !== GENESIS_VERSION) throw new Error(`proofs need a genesis of version 2, and this has version ${JSON.stringify(version)}`);
  return H(
    'afterglow genesis', byte(version), byte(GENESIS_REVISION), setHash(validators),
    ...[chain.time_ms, chain.clock_tolerance_ms, chain.checkpoint_slots, chain.epoch_slots].map(varint),
    u64(BigInt(schedule_seed)), sized(protocol.scheme),
    ...[protocol.winternitz, protocol.slot_ms, protocol.delta_ms, protocol.batch_slots, protocol.max_slices].map(varint),
    sized(application.name), pairs(application.settings ?? {}),
    ...validators.map((member) => fromBase64(member.vote_key ?? '')),
    application.first_state ? fromHash(application.first_state) : '',
  );
}

/** @param {Uint8Array} network @param {Checkpoint} checkpoint */
export function checkpointHash(network, { epoch, slot, hash, height, time, stateRoot, receiptsRoot, previous, sets }) {
  return H(
    'afterglow checkpoint', byte(1), network, varint(epoch), varint(slot), fromHash(hash), varint(height), varint(time),
    fromHash(stateRoot), fromHash(receiptsRoot), fromHash(previous), list(sets.map(fromHash)),
  );
}

/** The state root that a proof leads to. @param {StateProof} proof */
export function stateRootOf({ key, value, other, siblings }) {
  if (siblings.length > 256) throw new Error('the path is too long');
  const path = H('s', fromBase64(key));
  let node = ZERO;
  if (value !== null) {
    if (other !== null) throw new Error('the key is said to be both present and absent');
    node = H(byte(0), path, H(fromBase64(value)));
  } else if (other !== null) {
    if (fromHash(other.path).equals(path)) throw new Error('the key is said to be absent, but the proof holds it');
    node = H(byte(0), fromHash(other.path), fromHash(other.valueHash));
  }
  for (let depth = siblings.length - 1; depth >= 0; depth--) {
    const sibling = fromHash(siblings[depth]);
    const onTheRight = path[depth >> 3] & (128 >> (depth & 7));
    node = onTheRight ? H(byte(1), sibling, node) : H(byte(1), node, sibling);
  }
  return node;
}

/** The receipts root that a proof leads to. @param {ReceiptProof} proof */
export function receiptsRootOf({ id, receipt, steps }) {
  const events = receipt.events.map(({ type, attributes }) => join(sized(type), pairs(attributes)));
  let node = H(
    byte(2), fromHash(id), varint(receipt.slot), varint(receipt.index), byte(statusCode(receipt)),
    sized(fromBase64(receipt.result)), list(events),
  );
  for (const { side, hash } of steps) {
    if (side !== 'left' && side !== 'right') throw new Error('a step is neither left nor right');
    node = side === 'left' ? H(byte(3), fromHash(hash), node) : H(byte(3), node, fromHash(hash));
  }
  return node;
}

/** @param {ReceiptProof['receipt']} receipt */
function statusCode({ status, spent }) {
  if (status === 'succeeded' && spent === true) return 1;
  if (status === 'failed' && typeof spent === 'boolean') return spent ? 2 : 0;
  throw new Error('no receipt has this status');
}
