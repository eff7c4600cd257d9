// Holds the client to docs/test-vectors.json.
import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { test } from 'node:test';
import { ml_dsa44 } from '@noble/post-quantum/ml-dsa.js';
import { Key, addressBytes } from '../src/accounts.js';
import { bidPayload } from '../src/auction.js';
import { H, fromBase64, fromHash } from '../src/bytes.js';
import { checkpointHash, networkId } from '../src/hashes.js';
import { FalseProof, Verifier } from '../src/verifier.js';
import { cli } from './cli.js';

const vectors = JSON.parse(readFileSync(new URL('../../../docs/test-vectors.json', import.meta.url), 'utf8'));
const { proofs, accounts } = vectors;
const { genesis } = vectors.networks[1];
const network = fromHash(accounts.networkId);

/** @param {any} proof */
function verify(proof, verifier = new Verifier(genesis)) {
  if (proof.type === 'state') return verifier.value(proof, fromBase64(proof.key));
  return proof.type === 'receipt' ? verifier.receipt(proof, proof.id) : verifier.checkpoint(proof);
}

/** @param {() => unknown} check @param {RegExp} reason */
const assertRefused = (check, reason) => assert.throws(check, (error) => error instanceof FalseProof && reason.test(error.message));

/** A copy of a proof, with `put` at the JSON pointer `at`. @param {any} proof @param {string} at @param {unknown} put */
function changed(proof, at, put) {
  const copy = structuredClone(proof);
  const names = at.split('/').slice(1);
  names.slice(0, -1).reduce((part, name) => part[name], copy)[names[names.length - 1]] = put;
  return copy;
}

test('network ids and checkpoint hashes', () => {
  for (const each of [vectors.networks[1], ...vectors.otherSchemes]) assert.equal(networkId(each.genesis).toString('hex'), each.networkId);
  for (const each of vectors.checkpoints) assert.equal(checkpointHash(network, each.fields).toString('hex'), each.checkpointHash);
  assert.throws(() => networkId(vectors.networks[0].genesis), /has version 1/);
  assert.throws(() => new Verifier({ ...genesis, chain: null }), /cannot use this genesis: a field is missing/);
});

test('key files and addresses', () => {
  const [{ keyFile, address }, falcon] = accounts.keys;
  assert.equal(Key.fromKeyFile(keyFile).address, address);
  assert.equal(Key.fromKeyFile(keyFile.replaceAll('\n', '\r\n')).toKeyFile(), keyFile);
  assert.throws(() => Key.fromKeyFile(keyFile.replace('secret ', 'secret AAAA')), /damaged/);
  assert.throws(() => Key.fromKeyFile(falcon.keyFile), /the key is falcon-512/);
  assert.equal(addressBytes(accounts.keyless.address).toString('hex'), accounts.keyless.bytes);
  assert.throws(() => addressBytes(address.replace('ag6', 'ag7')), /typing error/);
});

test('a signed payload', () => {
  const { keyFile, payload: expected } = accounts.keys[0];
  const transaction = Key.fromKeyFile(keyFile).sign(network, expected.nonce, Buffer.from(expected.payload, 'hex'));
  const body = transaction.subarray(0, expected.signedBytes);
  assert.equal(body.toString('hex'), expected.transaction.slice(0, 2 * expected.signedBytes));
  assert.ok(ml_dsa44.verify(transaction.subarray(body.length), fromHash(expected.message), body.subarray(-1312)));
});

test("the manual's bid", () => {
  const dev1 = 'agfdf4252c0a651b1f93cf6560c5906d03e45786a6495dfe2e212b6e48';
  const bid = { lot: 1n, amount: 250n, salt: 'pepper' };
  assert.equal(bidPayload(dev1, bid, 500n), 'bid 1 500 761b210e2867eef6b0f5706880c1ea6b0540164102d183865ec74702d8e11c0d');
  assert.throws(() => bidPayload(dev1, bid, 249n), /does not cover/);
});

test('true proofs are accepted', () => {
  assert.equal(verify(proofs.checkpoint).answer, proofs.checkpoint.checkpoint.hash);
  assert.deepEqual(verify(proofs.value).answer, Buffer.from('4'));
  assert.equal(verify(proofs.absentFromAnEmptyPlace).answer, null);
  assert.equal(verify(proofs.absentBesideAnother).answer, null);
  assert.deepEqual(verify(proofs.oldReceipt).answer, proofs.oldReceipt.receipt);
  assert.deepEqual(verify(proofs.failedReceipt).answer, proofs.failedReceipt.receipt);
});

test('a proof is as old as its subject, not as its signatures', () => {
  const { slot, time } = proofs.oldReceipt.earlier.at(-1);
  const before = Date.now();
  const proven = verify(proofs.oldReceipt);
  assert.deepEqual([proven.slot, proven.time], [slot, time]);
  assert.ok(proven.ageMs >= before - time && proven.ageMs <= Date.now() - time);
});

test('the published false proofs are refused', () => {
  assert.ok(vectors.refused.length > 0);
  for (const { proof, at, put } of vectors.refused) assert.throws(() => verify(changed(proofs[proof], at, put)), FalseProof, at);
});

test('a changed value and a hidden key are refused', () => {
  const { key, value } = proofs.value;
  assertRefused(() => verify({ ...proofs.value, value: 'NQ==' }), /not the one that was signed/);
  assertRefused(() => verify({ ...proofs.value, value: null }), /not the one that was signed/);
  // The key's own leaf, passed off as another's, does lead to the root.
  const other = { path: H('s', fromBase64(key)).toString('hex'), valueHash: H(fromBase64(value)).toString('hex') };
  assertRefused(() => verify({ ...proofs.value, value: null, other }), /the proof holds it/);
});

test("another network's proof is refused, also under this network's id", () => {
  const twin = new Verifier({ ...genesis, schedule_seed: '-8' });
  assertRefused(() => verify(proofs.checkpoint, twin), /another network/);
  assertRefused(() => verify({ ...proofs.checkpoint, network: twin.network.toString('hex') }, twin), /signature of validator 0/);
});

test('too little stake and a repeated signer are refused', () => {
  const small = proofs.checkpoint.checkpoint.signatures[1];
  const signedBy = (/** @type {unknown[]} */ ...all) => () => verify(changed(proofs.checkpoint, '/checkpoint/signatures', all));
  assertRefused(signedBy(small), /too little stake/);
  assertRefused(signedBy(small, small, small), /appears twice/);
  assertRefused(signedBy(small, { ...small, signer: '1' }), /no validator/);
  assertRefused(signedBy({ ...small, signer: 2 }), /no validator/);
  assertRefused(() => verify(changed(proofs.value, '/links/0/signatures', [])), /too little stake/);
});

test('a true proof of something else is refused', () => {
  const verifier = new Verifier(genesis);
  assertRefused(() => verifier.value(proofs.absentBesideAnother, Buffer.from('a')), /another key/);
  assertRefused(() => verifier.receipt(proofs.oldReceipt, proofs.failedReceipt.id), /another transaction/);
  assertRefused(() => verifier.value(proofs.checkpoint, Buffer.from('a')), /not a state proof/);
});

test('fields that the hashes would not notice are checked too', () => {
  assertRefused(() => verify(changed(proofs.oldReceipt, '/receipt/spent', false)), /no receipt has this status/);
  assertRefused(() => verify(changed(proofs.failedReceipt, '/receipt/status', 'finalized')), /no receipt has this status/);
  assertRefused(() => verify(changed(proofs.failedReceipt, '/steps/0/side', 'up')), /neither left nor right/);
  assertRefused(() => verify({ ...proofs.checkpoint, links: undefined }), /malformed/);
});

test('the command line shows the age of an old proof, and refuses a false one', async (t) => {
  const folder = mkdtempSync(`${tmpdir()}/afterglow-js-`);
  t.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(`${folder}/genesis.json`, JSON.stringify(genesis));
  const check = (/** @type {unknown} */ saved, /** @type {BufferEncoding} */ encoding) => {
    writeFileSync(`${folder}/proof.json`, `\ufeff${JSON.stringify(saved)}`, encoding);
    return cli('verify', `${folder}/proof.json`, '--genesis', `${folder}/genesis.json`);
  };

  const old = await check({ jsonrpc: '2.0', id: 1, result: proofs.value }, 'utf16le');
  assert.equal(old.status, 0, old.output);
  assert.match(old.output, /proven at slot 21, \d{3,}\.\d days ago \(2023-11-14T/);
  assert.deepEqual(await check({ ...proofs.value, links: [] }, 'utf8'), {
    status: 1, output: 'refused: these are not the validators of epoch 2\n',
  });
  assert.equal((await check({ result: null }, 'utf8')).status, 2);
});
