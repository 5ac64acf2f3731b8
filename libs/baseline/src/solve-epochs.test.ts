import { Random } from '@stillpoint/signal';
import { inverse, Matrix, solve } from 'ml-matrix';
import { PhaseState } from './residual-table';
import { selectEpochs, selectRows, thinTable } from './select';
import { solveEpochs } from './solve-epochs';
import { tableOf, trackOf } from './testing/tables';
import { elevationWeights } from './weights';

function noisyTable(epochs, satellites = ['G01', 'G02', 'G03', 'G04', 'G05', 'E01', 'E02', 'E03']) {
  const random = new Random(1);
  const tracks = satellites.map((satellite, i) =>
    trackOf(satellite, epochs, (epoch) => [137 * i + epoch / 20, 15 + ((23 * i) % 70)], ['1', '2']),
  );
  for (const { signals } of tracks) {
    for (const { residualMetres, band } of signals) {
      residualMetres.forEach((_, row) => (residualMetres[row] = 0.01 * random.normal() + 0.3 * Number(band)));
    }
  }
  return tableOf(tracks);
}

/** The textbook way: differences against a reference satellite, with their full covariance. */
function doubleDifferenceSolution(table, epoch) {
  const phases = table.tracks.flatMap((track) =>
    track.signals.map((signal) => ({
      group: signal.clockGroup,
      design: [-track.east[epoch], -track.north[epoch], -track.up[epoch]],
      metres: signal.residualMetres[epoch],
      variance: 1 / elevationWeights(track, signal)[epoch],
    })),
  );
  const differencing = new Matrix(
    phases.flatMap((phase, i) => {
      const reference = phases.findIndex(({ group }) => group === phase.group);
      return reference === i ? [] : [phases.map((_, j) => Number(j === i) - Number(j === reference))];
    }),
  );
  const covariance = differencing.mmul(Matrix.diag(phases.map((p) => p.variance))).mmul(differencing.transpose());
  const design = differencing.mmul(new Matrix(phases.map((p) => p.design)));
  const weighted = design.transpose().mmul(inverse(covariance));
  const observed = differencing.mmul(Matrix.columnVector(phases.map((p) => p.metres)));
  return solve(weighted.mmul(design), weighted.mmul(observed))
    .to1DArray()
    .map((metres, axis) => metres + table.referenceEnu[axis]);
}

const solved = (table, options = {}) => solveEpochs(table, { weights: elevationWeights, ...options });
const positionAt = ({ east, north, up }, row) => [east[row], north[row], up[row]];
const near = (position) => position.map((metres) => expect.closeTo(metres, 7));

describe('solveEpochs', () => {
  test('equals double differences with their full covariance', () => {
    const table = noisyTable(2100);
    const series = solved(table);
    for (const epoch of [0, 1023, 1024, 2099]) {
      expect(positionAt(series, epoch)).toEqual(near(doubleDifferenceSolution(table, epoch)));
    }
    expect(new Set(series.satellites)).toEqual(new Set([8]));
  });

  test('a float phase counts at a float epoch, and not at a fixed one', () => {
    const table = noisyTable(2);
    table.fixed[1] = 0;
    for (const { state } of table.tracks[0].signals) state.fill(PhaseState.float);
    const series = solved(table);
    expect(positionAt(series, 0)).toEqual(
      near(doubleDifferenceSolution({ ...table, tracks: table.tracks.slice(1) }, 0)),
    );
    expect(positionAt(series, 1)).toEqual(near(doubleDifferenceSolution(table, 1)));
    expect([[...series.satellites], [...series.fixed]]).toEqual([
      [7, 8],
      [1, 0],
    ]);
  });

  test('corrections are subtracted, and mark the epochs that they reach', () => {
    const table = noisyTable(2);
    const corrections = (_, { residualMetres }) => Float32Array.of(residualMetres[0], NaN);
    const series = solved(table, { corrections });
    expect(positionAt(series, 0)).toEqual(near(table.referenceEnu));
    expect(positionAt(series, 1)).toEqual(positionAt(solved(table), 1));
    expect([...series.corrected]).toEqual([1, 0]);
  });

  test('a lone satellite of another system does not make up for a missing fourth', () => {
    const table = noisyTable(3, ['G01', 'G02', 'G03', 'G04', 'E01']);
    table.tracks[3] = selectRows(table.tracks[3], (row) => row !== 1);
    expect([...solved(table).seconds]).toEqual([0, 2]);
  });

  test.each([0, NaN])('a weight of %d loses no epoch', (weight) => {
    const table = noisyTable(3);
    const series = solved(table, { weights: ({ up }) => up.map(() => weight) });
    expect([...series.up].filter(Number.isFinite)).toHaveLength(3);
  });
});

describe('selecting epochs', () => {
  test('leaves their positions as they were', () => {
    const table = noisyTable(70);
    const thin = solved(thinTable(table, 30));
    expect([...thin.seconds]).toEqual([0, 30, 60]);
    expect(positionAt(thin, 2)).toEqual(positionAt(solved(table), 60));
  });

  test('drops tracks that have no row left, and does not copy a table that is thin enough', () => {
    const table = noisyTable(3);
    table.tracks[0] = selectRows(table.tracks[0], (row) => row === 0);
    expect(selectEpochs(table, (epoch) => epoch > 0).tracks).toHaveLength(7);
    expect(thinTable(table, 1)).toBe(table);
  });
});
