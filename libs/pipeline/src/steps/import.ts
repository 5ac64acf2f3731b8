import { type ResidualTable, tableFromImportedResiduals } from '@stillpoint/baseline';
import {
  type ImportedPositions,
  type ImportedResiduals,
  InputError,
  LocalFrame,
  type PositionSeries,
  type Vector3,
} from '@stillpoint/gnss';
import { loadAll, type Ref, type Step } from '../engine/step';
import { mergePositions, mergeResiduals } from '../ingest/merge';
import { rawOutput } from './method-output';

export interface ImportInput {
  positions: Ref<ImportedPositions>[];
  residuals: Ref<ImportedResiduals>[];
  /** Given wherever a piece is in ECEF. */
  baseEcef?: Vector3;
}

function requireBase(baseEcef: Vector3 | undefined): Vector3 {
  if (!baseEcef) throw new InputError('Positions in ECEF need a base: give --base-position.');
  return baseEcef;
}

function inLocalFrame(positions: ImportedPositions, baseEcef: Vector3 | undefined): ImportedPositions {
  if (positions.frame === 'enu') return positions;
  const frame = new LocalFrame(requireBase(baseEcef));
  const [x, y, z] = positions.coordinatesMetres;
  const [east, north, up] = [x.slice(), y.slice(), z.slice()];
  for (let epoch = 0; epoch < x.length; epoch++) {
    [east[epoch], north[epoch], up[epoch]] = frame.toEnu([x[epoch], y[epoch], z[epoch]]);
  }
  return { ...positions, frame: 'enu', coordinatesMetres: [east, north, up] };
}

/** `raw` for a day that was solved elsewhere: the series as given. */
export const importPositionsStep: Step<ImportInput> = {
  name: 'import-positions',
  version: 1,
  async run(input, store) {
    const pieces =
      input.positions.length > 0
        ? await loadAll(store, input.positions)
        : (await loadAll(store, input.residuals)).map((residuals) => residuals.positions);
    const { merged, conflicts } = mergePositions(pieces.map((piece) => inLocalFrame(piece, input.baseEcef)));
    const {
      day,
      seconds,
      satellites,
      fixed,
      coordinatesMetres: [east, north, up],
    } = merged;
    const raw: PositionSeries = {
      day,
      seconds,
      east,
      north,
      up,
      satellites,
      fixed,
      corrected: new Uint8Array(seconds.length),
    };
    const conflict = `Files give different positions for ${conflicts} epochs, and one of each is kept. If they are of different antennas, choose with --rover.`;
    return rawOutput(raw, conflicts > 0 ? [conflict] : []);
  },
};

export const importResidualsStep: Step<ImportInput, ResidualTable> = {
  name: 'import-residuals',
  version: 1,
  async run(input, store) {
    const residuals = mergeResiduals(await loadAll(store, input.residuals));
    return { artifact: tableFromImportedResiduals(residuals, requireBase(input.baseEcef)) };
  },
};
