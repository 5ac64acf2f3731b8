import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

export const repositoryRoot = resolve(__dirname, '../..');

/** `describe` where something outside the repository is present; a visible skip where not, and a failure in CI. */
export function describeWith(requirement, isPresent) {
  if (isPresent) return describe;
  return (title, body) => {
    if (process.env.CI !== 'true') return describe.skip(`${title} (needs ${requirement})`, body);
    test(title, () => {
      throw new Error(`CI needs ${requirement}`);
    });
  };
}

export function findProgram(name) {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}

export const realData = (...parts) => resolve(repositoryRoot, '../shared/gnss', ...parts);
export const describeWithRealData = describeWith('../shared/gnss', existsSync(realData()));
export const describeWithRtklib = describeWith('rnx2rtkp (RTKLIB)', findProgram('rnx2rtkp') !== undefined);
