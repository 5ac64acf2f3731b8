import { elevationWeights, PhaseState, solveEpochs, tableFromImportedResiduals } from '@stillpoint/baseline';
import { COMPONENTS } from '@stillpoint/gnss';
import { read } from '../../libs/formats/src/testing/read';
import { RTKLIB_STATUS } from '../../libs/formats/src/testing/samples';
import { BASELINES, PARIS_DAYS, readBaseline, readFolder } from '../baseline/real-data';
import { compare, solve } from '../baseline/solve';
import { describeWithRealData, realData } from '../support/requirements';

const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

async function importDay(day) {
  const contents = await readFolder(realData('paris-pos'), `2023${day}`);
  const [given, residuals] = ['positions', 'residuals'].map(
    (wanted) => contents.find(({ kind }) => kind === wanted).data,
  );
  return { given, table: tableFromImportedResiduals(residuals, given.baseEcef) };
}

/** L1 residuals against G04's by time and satellite, referred to one position. */
function doubleDifferences({ seconds, tracks, referenceEnu }) {
  const shift = referenceEnu.map((metres, axis) => metres - BASELINES.paris.enu[axis]);
  const singles = new Map();
  for (const track of tracks) {
    const signal = track.signals.find(({ band }) => band === '1');
    track.epochIndex.forEach((epoch, row) => {
      const nearer = COMPONENTS.reduce((sum, component, axis) => sum + track[component][row] * shift[axis], 0);
      if (signal?.state[row] === PhaseState.fixed)
        singles.set(`${seconds[epoch]} ${track.satellite}`, signal.residualMetres[row] - nearer);
    });
  }
  return new Map([...singles].map(([key, metres]) => [key, metres - singles.get(key.replace(/G\d\d/, 'G04'))]));
}

test('a phase that RTKLIB calls valid but left out of its fit is not used', async () => {
  const [residuals] = (await read(RTKLIB_STATUS.replace('0.0034', '29.8930'))).pieces;
  const [track] = tableFromImportedResiduals(residuals, [6_378_137, 0, 0]).tracks;
  expect(track.signals.map(({ state }) => state[1])).toEqual([PhaseState.unusable, PhaseState.fixed]);
});

describeWithRealData("RTKLIB's residuals of paris", () => {
  test.each(PARIS_DAYS)('solve to its own positions on day %s', async (day) => {
    const { given, table } = await importDay(day);
    const [east, north, up] = given.coordinatesMetres;
    const { scatterMm, worstMm } = compare(solveEpochs(table, { weights: elevationWeights }), {
      seconds: given.seconds,
      east,
      north,
      up,
    });
    // The two programs weight by elevation a little differently. The positions themselves scatter by 3 to 11 mm.
    expect(Math.max(...scatterMm)).toBeLessThan(2);
    expect(worstMm).toBeLessThan(15);
  });

  test('equal those that Stillpoint finds in the RINEX, sign and all', async () => {
    const imported = doubleDifferences((await importDay('243')).table);
    const own = doubleDifferences(solve(await readBaseline(realData('paris'), BASELINES.paris, '243')).table);
    const shared = [...own.keys()].filter((key) => Number.isFinite(own.get(key) + imported.get(key)));
    expect(shared.length).toBeGreaterThan(1000);
    expect(rms(shared.map((key) => own.get(key) - imported.get(key)))).toBeLessThan(
      0.25 * rms(shared.map((key) => own.get(key))),
    );
  });
});
