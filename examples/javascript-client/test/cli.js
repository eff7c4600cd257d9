import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const CLI = fileURLToPath(new URL('../cli.js', import.meta.url));

/**
 * Runs the command line.
 * @param {string[]} args
 * @returns {Promise<{status: unknown, output: string}>}
 */
export const cli = (...args) => new Promise((resolve) => {
  execFile(process.execPath, [CLI, ...args], (error, out, err) => resolve({ status: error ? error.code : 0, output: out + err }));
});
