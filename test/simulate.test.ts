import { COMPONENTS } from '@stillpoint/gnss';
import { mean, rms } from '@stillpoint/signal';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { stillpoint, temporaryFolder } from './support/cli';
import { describeWithRtklib, repositoryRoot } from './support/requirements';

const root = temporaryFolder();
const DATE = '2024-03-04';
const BRIEF = ['--hours', '0.1'];

async function simulate(name, ...flags) {
  const folder = join(root, name);
  const result = await stillpoint(['simulate', '--out', folder, ...flags]);
  expect(result).toMatchObject({ status: 0 });
  return folder;
}

function fileWith(name, text) {
  writeFileSync(join(root, name), text);
  return join(root, name);
}

const linesOf = (...path) =>
  readFileSync(join(...path), 'utf8')
    .trim()
    .split('\n');
/** East, north and up of each row of a truth or a result series. */
const positionsIn = (...path) =>
  linesOf(...path)
    .slice(1)
    .map((line) => line.split(',').slice(1, 4).map(Number));
const errorsOf = (solved, truth) =>
  COMPONENTS.map((_, axis) => solved.map((row, epoch) => row[axis] - truth[epoch][axis]));

describe('stillpoint simulate', () => {
  test('writes the days and the movement that were asked for', async () => {
    const folder = await simulate(
      'flags',
      '--days',
      '0,10',
      '--start-time',
      '11:57',
      ...BRIEF,
      '--step',
      '0.005,0,-1@10.5',
    );
    expect(readdirSync(folder).sort()).toEqual([
      ...['base-2024-03-04.obs', 'base-2024-03-14.obs', 'orbits-2024-03-04.nav', 'orbits-2024-03-14.nav'],
      ...['rover-2024-03-04.obs', 'rover-2024-03-14.obs', 'truth'],
    ]);
    expect(linesOf(folder, 'truth/2024-03-14.csv').slice(6, 8)).toEqual([
      '2024-03-14T11:59:30.000,67.200000,50.400000,1.500000',
      '2024-03-14T12:00:00.000,67.205000,50.400000,0.500000',
    ]);
  });

  test('repeats a campaign from the scenario that it wrote', async () => {
    const first = await simulate('first', '--preset', 'demo', '--days', '1', '--seed', '7', ...BRIEF);
    const again = await simulate('again', '--scenario', join(first, 'truth/scenario.json'), '--gzip');
    const unpacked = gunzipSync(readFileSync(join(again, `rover-${DATE}.obs.gz`)));
    expect(unpacked.toString()).toBe(readFileSync(join(first, `rover-${DATE}.obs`), 'utf8'));
  });

  test("takes the manual's scenario, with flags on top", async () => {
    const [, yaml] = /```yaml\n(.*?)```/s.exec(readFileSync(join(repositoryRoot, 'docs/simulator.md'), 'utf8'));
    const folder = await simulate('manual', '--scenario', fileWith('manual.yaml', yaml), ...BRIEF);
    expect(positionsIn(folder, 'truth/2024-03-14.csv')).toHaveLength(72);
    expect(positionsIn(folder, 'truth/2024-03-14.csv')[0]).toEqual([420, -130, 34.99]);
  });

  test('replaces an earlier simulation, and nothing else', async () => {
    const folder = await simulate('twice', '--days', '2', ...BRIEF);
    writeFileSync(join(folder, 'notes.txt'), 'mine');
    await simulate('twice', '--days', '1', ...BRIEF);
    const kept = ['notes.txt', 'base-2024-03-05.obs', 'truth/2024-03-05.csv'].map((name) =>
      existsSync(join(folder, name)),
    );
    expect(kept).toEqual([true, false, false]);
    expect(positionsIn(folder, `truth/${DATE}.csv`)).toHaveLength(12);

    mkdirSync(join(root, 'real'));
    const real = fileWith('real/base-2023-01-01.obs', 'measured');
    const refused = await stillpoint(['simulate', '--out', join(root, 'real'), ...BRIEF]);
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('no simulation wrote it') });
    expect(linesOf(real)).toEqual(['measured']);
  });

  test.each([
    [['--preset', 'lake'], /no preset "lake".*open-sky/],
    [['--systems', 'C'], /systems/],
    [['--step', '1,2'], /must look like/],
    [['--scenario', fileWith('broken.yaml', 'days: [1,\n')], /broken\.yaml.*line 2/],
    [['--scenario', fileWith('misspelt.json', '{"rover": {"reflector": []}}')], /rover.*"reflector"/],
  ])('refuses wrong usage %# by name, and writes nothing', async (flags, message) => {
    const result = await stillpoint(['simulate', '--out', join(root, 'refused'), ...flags]);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect(existsSync(join(root, 'refused'))).toBe(false);
  });
});

/** An hour with a step in the receiver's clock, flagged slips, unequal antenna heights and a moving rover. */
const moving = fileWith(
  'moving.json',
  JSON.stringify({
    ...{ days: 1, startSeconds: 54_000, durationSeconds: 3600, intervalSeconds: 30, baselineEnu: [300, -400, -1] },
    bands: ['G1', 'G2', 'G5', 'R1', 'R2', 'E1', 'E5', 'E7'],
    base: { antennaHeightMetres: 0.1 },
    rover: {
      antennaHeightMetres: 1.3,
      clockOffsetSeconds: -0.00034,
      slips: { perSatelliteHour: 0.2, flaggedShare: 1 },
    },
    movements: [{ kind: 'circle', radiusMetres: 0.05, frequencyHz: 0.002 }],
  }),
);

function expectAgreement(solved, folder) {
  const truth = positionsIn(folder, `truth/${DATE}.csv`);
  expect(solved).toHaveLength(truth.length);
  const errors = errorsOf(solved, truth);
  // Neither solver models the ionosphere or the wet delay. On a level baseline of 500 m that costs under a millimetre.
  for (const column of errors) expect(Math.abs(mean(column))).toBeLessThan(0.0015);
  for (const column of errors) expect(rms(column)).toBeLessThan(0.004);
}

describeWithRtklib('RTKLIB on simulated RINEX', () => {
  const settings = ['ant1-anttype=*', 'ant2-anttype=*', 'ant2-postype=rinexhead', 'pos2-gloarmode=on'];
  const config = fileWith('rtklib.conf', `${settings.join('\n')}\n`);

  test.each(['G', 'G,E', 'E', 'R', 'G,R,E'])('fixes %s and agrees with the truth', async (systems) => {
    const folder = await simulate('rtklib', '--scenario', moving, '--systems', systems);
    const files = [`rover-${DATE}.obs`, `base-${DATE}.obs`, `orbits-${DATE}.nav`].map((name) => join(folder, name));
    const flags = ['-k', config, '-p', '2', '-f', '3', '-m', '10', '-sys', systems, '-a'];
    const output = execFileSync('rnx2rtkp', [...flags, ...files], { encoding: 'utf8', stdio: 'pipe' });
    const rows = output
      .split('\n')
      .filter((line) => /^\d/.test(line))
      .map((line) => line.split(/\s+/).slice(2).map(Number));
    expect(rows.filter(([, , , quality]) => quality !== 1)).toEqual([]);
    expectAgreement(rows, folder);
  });
});

test('process finds the base, leaves the truth alone, agrees with it, and compares the systems', async () => {
  const folder = await simulate('processed', '--scenario', moving, '--systems', 'G,R,E');
  const out = join(root, 'result');
  const { status, stdout } = await stillpoint([
    'process',
    folder,
    '--out',
    out,
    '--methods',
    'raw',
    '--compare-systems',
  ]);
  expect(status).toBe(0);
  expectAgreement(positionsIn(out, `series/raw/${DATE}.csv`), folder);

  const summary = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'));
  expect(summary).toMatchObject({ stations: { base: 'BASE', rover: 'ROVER' }, days: [{ fixedShare: 1 }] });
  const all = summary.days[0].systemComparison.filter(({ name }) => name === 'All systems');
  expect(all.map(({ maskDeg, carriers }) => [maskDeg, carriers.length])).toEqual([
    [15, 8],
    [30, 8],
  ]);
  expect(all[0].meanSatellites).toBeGreaterThan(all[1].meanSatellites);
  expect(stdout).toMatch(/30°\s+GPS \+ Galileo\s+\d/);
});
