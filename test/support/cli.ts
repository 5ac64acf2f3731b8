import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { repositoryRoot } from './requirements';

export const cliPath = join(repositoryRoot, 'dist/stillpoint.js');

/** Runs the built command line to its end. */
export function stillpoint(args, { env = {}, input = '' } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(process.execPath, [cliPath, ...args], { env: { ...process.env, ...env } });
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) {
      child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
    }
    child.stdin.on('error', () => undefined).end(input);
    child.on('error', reject).on('close', (status) => resolve({ status, ...output }));
  });
}

/** A folder that is removed after the enclosing `describe` block or file. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'stillpoint-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
