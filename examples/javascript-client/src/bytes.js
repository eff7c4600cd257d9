// The notation of docs/checkpoints.md. The readers are strict, because what they read comes from a node that may lie.
import { sha512 } from '@noble/hashes/sha2.js';

/** @typedef {Uint8Array | string} Part bytes, or text that stands for its UTF-8 */

export const ZERO = Buffer.alloc(32);

/** @param {Part[]} parts */
export const join = (...parts) => Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : part)));

/** @param {Part[]} parts */
export const H = (...parts) => Buffer.from(sha512(join(...parts)).subarray(0, 32));

/** @param {number} n */
export const byte = (n) => Buffer.of(n);

/** @param {number | bigint} n */
export function varint(n) {
  if ((typeof n !== 'bigint' && !Number.isSafeInteger(n)) || n < 0) throw new Error(`${n} is not a whole number`);
  const bytes = [];
  let rest = BigInt(n);
  for (; rest > 127n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
  return Buffer.of(...bytes, Number(rest));
}

/** Reads bytes that are varints from end to end. @param {Uint8Array} bytes */
export function readVarints(bytes) {
  const numbers = [];
  let [number, shift] = [0n, 0n];
  for (const next of bytes) {
    number |= BigInt(next & 127) << shift;
    shift += 7n;
    if (next < 128) {
      numbers.push(number);
      [number, shift] = [0n, 0n];
    }
  }
  if (shift > 0n) throw new Error('a number is cut short');
  return numbers;
}

/** @param {bigint} n */
export function u64(n) {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(n);
  return bytes;
}

/** @param {Part} part */
export const sized = (part) => join(varint(join(part).length), part);

/** A count, and then the items. @param {Uint8Array[]} items */
export const list = (items) => Buffer.concat([varint(items.length), ...items]);

/** Names and values as a list, in the order of the names. @param {Record<string, string>} record */
export const pairs = (record) => list(Object.keys(record).sort().map((name) => join(sized(name), sized(record[name]))));

/** @param {string} text */
export function fromHash(text) {
  if (typeof text !== 'string' || !/^[0-9a-f]{64}$/.test(text)) throw new Error('a hash is not 64 lower-case hex digits');
  return Buffer.from(text, 'hex');
}

/** @param {string} text @param {number} [length] */
export function fromBase64(text, length) {
  const bytes = Buffer.from(String(text), 'base64');
  if (bytes.toString('base64') !== text) throw new Error('a field is not base64');
  if (length !== undefined && bytes.length !== length) throw new Error(`a field has ${bytes.length} bytes, not ${length}`);
  return bytes;
}

/** The bytes, followed by their CRC-32C. @param {Uint8Array} bytes */
export function withChecksum(bytes) {
  let crc = ~0;
  for (const next of bytes) {
    crc ^= next;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  }
  const checksum = Buffer.alloc(4);
  checksum.writeInt32BE(~crc);
  return join(bytes, checksum);
}
