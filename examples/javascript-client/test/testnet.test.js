// Runs the client against real nodes. AFTERGLOW names the launcher, and AUCTION_JAR the auction's jar.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Key, addressBytes } from '../src/accounts.js';
import { byte, fromHash, join, varint } from '../src/bytes.js';
import { Client } from '../src/client.js';
import { cli } from './cli.js';

const { AFTERGLOW, AUCTION_JAR } = process.env;
assert.ok(AFTERGLOW && AUCTION_JAR, 'set AFTERGLOW and AUCTION_JAR, or run .ci/javascript-client');

/** Starts a network that ends with the test. @param {import('node:test').TestContext} t @param {string[]} options */
const startTestnet = async (t, ...options) => {
  const folder = mkdtempSync(`${tmpdir()}/afterglow-js-`);
  const pace = ['--base-port', '0', '--slot-ms', '100', '--epoch-slots', '16', '--checkpoint-slots', '4'];
  const testnet = spawn(AFTERGLOW, ['testnet', '--dir', `${folder}/net`, '--nodes', '2', ...pace, ...options]);
  const ended = once(testnet, 'close');
  t.after(async () => {
    testnet.kill();
    await ended.finally(() => rmSync(folder, { recursive: true }));
  });

  let banner = '';
  await new Promise((resolve, reject) => {
    for (const stream of [testnet.stdout, testnet.stderr]) {
      stream.on('data', (text) => (banner += text).includes('Genesis: ') && resolve(null));
    }
    ended.then(() => reject(new Error(`the testnet ended:\n${banner}`)), reject);
  });
  const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(banner) ?? assert.fail(banner);
  const genesis = `${folder}/net/genesis.json`;
  return {
    folder,
    client: new Client(url, JSON.parse(readFileSync(genesis, 'utf8'))),
    run: (/** @type {string[]} */ ...args) => cli(...args, '--genesis', genesis, '--rpc', url),
  };
};

// The auction has no way to change its validators, so that takes a second network.
describe('on a testnet', { concurrency: true, timeout: 180_000 }, () => {
  test('a bid wins the auction, and its receipt and the balances are proven', async (t) => {
    const { folder, client, run } = await startTestnet(t, '--app-jar', AUCTION_JAR, '--fee', '1');
    const keyFile = `${folder}/alice.key`;
    const alice = (await run('keygen', keyFile)).output.trim();
    const seller = new Key();
    for (const address of [alice, seller.address]) await client.call('requestAirdrop', address, 1000);
    assert.equal((await client.send(seller, 'open 1 600 a brass lamp')).status, 'finalized');

    const bid = await run('bid', keyFile, '1', '250', 'pepper', '500');
    assert.equal(bid.status, 0, bid.output);
    assert.match(bid.output, new RegExp(`succeeded in slot [^]* bid .*"bidder":"${alice}".*\nproven at slot \\d+, `));
    const reveal = await run('reveal', keyFile, '1', '250', 'pepper');
    assert.equal(reveal.status, 0, reveal.output);

    const [balance, sellers, strangers, unknown] = await Promise.all([
      run('balance', alice), client.account(seller.address), client.account(new Key().address), client.receipt('0'.repeat(64)),
    ]);
    assert.match(balance.output, /^748\nproven at slot \d+, /);
    assert.deepEqual(sellers.answer, { balance: 1249n, nonce: 1n });
    assert.deepEqual(strangers.answer, { balance: 0n, nonce: 0n });
    assert.equal(unknown, null);
  });

  test('proofs hold across a change of the validators, and only with its link', async (t) => {
    const authority = new Key();
    const { folder, client, run } = await startTestnet(t, '--authority', authority.address);
    await client.call('requestAirdrop', authority.address, 1000);
    const [first] = (await client.call('getEpoch')).validators;
    const { id } = await client.send(authority, join(byte(3), fromHash(first.id), varint(2)));

    const key = addressBytes(authority.address).toString('base64');
    let proof;
    do {
      await sleep(100, null, { signal: t.signal });
      proof = await client.call('getStateProof', key);
    } while (proof.checkpoint.validators[0].stake !== '2');

    assert.deepEqual((await client.account(authority.address)).answer, { balance: 1000n, nonce: 1n });
    assert.equal((await client.receipt(id))?.answer.status, 'succeeded');

    const file = `${folder}/proof.json`;
    writeFileSync(file, JSON.stringify(proof));
    assert.match((await run('verify', file)).output, /a balance of 1000\n[^]*links followed from genesis: 1\n/);
    writeFileSync(file, JSON.stringify({ ...proof, links: [] }));
    assert.match((await run('verify', file)).output, /^refused: these are not the validators/);

    // A node that answers with a true proof, but of another account.
    const honest = client.call.bind(client);
    client.call = async (method, ...params) => (method === 'getStateProof' ? proof : honest(method, ...params));
    await assert.rejects(client.account(new Key().address), /another key/);
  });
});
