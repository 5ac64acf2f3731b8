import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stillpoint } from './cli';

async function succeed(args) {
  const run = await stillpoint(args);
  if (run.status !== 0) throw new Error(`stillpoint ${args[0]} failed: ${run.stderr}`);
  return run;
}

/** Writes a simulated campaign into `folder`, and returns that. */
export async function simulate(folder, preset, scenario) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}.json`, JSON.stringify(scenario));
  await succeed(['simulate', '--preset', preset, '--scenario', `${folder}.json`, '--out', folder]);
  return folder;
}

/** Runs `process`, and returns its output with the summary. */
export async function processInto(out, args) {
  const run = await succeed(['process', ...args, '--out', out]);
  return { ...run, out, summary: JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')) };
}

export function seriesRows(out, method, date) {
  const [, ...lines] = readFileSync(join(out, 'series', method, `${date}.csv`), 'utf8')
    .trimEnd()
    .split('\n');
  return lines.map((line) => {
    const [time, east, north, up, satellites, quality, corrected] = line.split(',');
    return { time, east: +east, north: +north, up: +up, satellites: +satellites, quality, corrected: +corrected };
  });
}

/** Every file below a folder, by relative path. */
export function folderContents(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => join(entry.parentPath, entry.name)).sort();
  return Object.fromEntries(paths.map((path) => [path.slice(folder.length + 1), readFileSync(path, 'latin1')]));
}
