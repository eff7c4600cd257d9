#!/usr/bin/env node
import { readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { Key, addressText, readAccount } from './src/accounts.js';
import { bidPayload, revealPayload } from './src/auction.js';
import { Client } from './src/client.js';
import { FalseProof, Verifier } from './src/verifier.js';

/** @import { Proven, Receipt } from './src/types.js' */

const USAGE = `usage: node cli.js COMMAND [--genesis FILE] [--rpc URL]
  keygen KEY_FILE                        makes a key, and prints its address
  bid KEY_FILE LOT AMOUNT SALT DEPOSIT   sends a sealed bid, and proves its receipt
  reveal KEY_FILE LOT AMOUNT SALT        reveals that bid, and proves its receipt
  balance ADDRESS                        proves a balance
  receipt ID                             proves a transaction's receipt
  verify PROOF_FILE                      checks a saved proof of a checkpoint, a key or a receipt, without a node
The defaults are --genesis genesis.json and --rpc http://127.0.0.1:7401.`;

const options = { genesis: 'genesis.json', rpc: 'http://127.0.0.1:7401' };

/** @type {Record<string, (...operands: string[]) => void | Promise<void>>} */
const commands = {
  keygen(file) {
    const key = new Key();
    writeFileSync(file, key.toKeyFile(), { flag: 'wx', mode: 0o600 });
    console.log(key.address);
  },

  bid(file, lot, amount, salt, deposit) {
    const key = Key.fromKeyFile(readText(file));
    return send(key, bidPayload(key.address, { lot: whole(lot), amount: whole(amount), salt }, whole(deposit)));
  },

  reveal(file, lot, amount, salt) {
    return send(Key.fromKeyFile(readText(file)), revealPayload({ lot: whole(lot), amount: whole(amount), salt }));
  },

  async balance(address) {
    show(await connect().account(address), ({ balance }) => `${balance}`);
  },

  async receipt(id) {
    await proveReceipt(connect(), id);
  },

  verify(file) {
    const verifier = new Verifier(readJson(options.genesis));
    const saved = readJson(file);
    const proof = saved.result ?? saved;
    if (proof.type === 'state') {
      const key = Buffer.from(String(proof.key), 'base64');
      show(verifier.value(proof, key), (value) => describeValue(key, value));
    } else if (proof.type === 'receipt') {
      show(verifier.receipt(proof, proof.id), (receipt) => describeReceipt(proof.id, receipt));
    } else if (proof.type === 'checkpoint') {
      show(verifier.checkpoint(proof), (hash) => `block ${hash} is final`);
    } else {
      throw new Error(`${file} holds no proof of a checkpoint, a key or a receipt`);
    }
    console.log(`signed in epoch ${proof.checkpoint.epoch}; links followed from genesis: ${proof.links.length}`);
  },
};

const connect = () => new Client(options.rpc, readJson(options.genesis));

/** @param {Key} key @param {string} payload */
async function send(key, payload) {
  const client = connect();
  const { id, status, error } = await client.send(key, payload);
  if (status !== 'finalized') throw new Error(`the node reports transaction ${id} as ${status}${error ? `: ${error}` : ''}`);
  if ((await proveReceipt(client, id)).status !== 'succeeded') throw new FalseProof('the node reported a failure as a success');
}

/** @param {Client} client @param {string} id */
async function proveReceipt(client, id) {
  const proven = await client.receipt(id);
  if (proven === null) throw new Error(`the node says that it has no receipt for ${id}, which nothing can prove`);
  show(proven, (receipt) => describeReceipt(id, receipt));
  return proven.answer;
}

/** @template T @param {Proven<T>} proven @param {(answer: T) => string} describe */
function show({ answer, slot, time, ageMs }, describe) {
  /** @type {[string, number][]} */
  const units = [['days', 86_400_000], ['hours', 3_600_000], ['minutes', 60_000]];
  const [unit, ms] = units.find(([, length]) => Math.abs(ageMs) >= 2 * length) ?? ['s', 1000];
  const age = `${(Math.abs(ageMs) / ms).toFixed(1)} ${unit} ${ageMs < 0 ? 'ahead of this clock' : 'ago'}`;
  console.log(`${describe(answer)}\nproven at slot ${slot}, ${age} (${new Date(time).toISOString()})`);
}

/** @param {string} id @param {Receipt} receipt */
function describeReceipt(id, { status, slot, events }) {
  const lines = events.map(({ type, attributes }) => `  ${type} ${JSON.stringify(attributes)}`);
  return [`transaction ${id} ${status} in slot ${slot}`, ...lines].join('\n');
}

/** @param {Buffer} key @param {Buffer | null} value */
function describeValue(key, value) {
  const raw = `key 0x${key.toString('hex')} has ${value === null ? 'no value' : `the value 0x${value.toString('hex')}`}`;
  if (key.length !== 24) return raw;
  try {
    return `${raw}\n  read as an account, ${addressText(key)} has a balance of ${readAccount(value).balance}`;
  } catch {
    return raw; // An application without accounts may have keys of this length too.
  }
}

/** @param {string} text */
function whole(text) {
  if (!/^\d+$/.test(text)) throw new Error(`${text} is not a whole number`);
  return BigInt(text);
}

/** Windows PowerShell saves output as UTF-16. @param {string} file */
function readText(file) {
  const bytes = readFileSync(file);
  const encoding = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0]] ?? 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

/** @param {string} file */
function readJson(file) {
  try {
    return JSON.parse(readText(file)) ?? {};
  } catch (cause) {
    throw new Error(`cannot read ${file}: ${/** @type {Error} */ (cause).message}`, { cause });
  }
}

try {
  const { values, positionals: [name, ...operands] } = parseArgs({
    allowPositionals: true,
    options: { genesis: { type: 'string' }, rpc: { type: 'string' }, help: { type: 'boolean' } },
  });
  Object.assign(options, values);
  if (values.help) console.log(USAGE);
  else if (Object.hasOwn(commands, name) && commands[name].length === operands.length) await commands[name](...operands);
  else throw new Error(USAGE);
} catch (error) {
  const { message } = /** @type {Error} */ (error);
  console.error(error instanceof FalseProof ? `refused: ${message}` : message);
  process.exitCode = error instanceof FalseProof ? 1 : 2;
}
