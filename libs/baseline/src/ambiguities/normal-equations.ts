import { POSITION_PRIOR_WEIGHT } from '../epoch-fit';
import type { PhaseEpoch } from '../phase-epoch';
import type { Unknowns } from './unknowns';

/** Inverse variances for an epoch's rows. Zero leaves a row out. */
export interface RowWeights {
  phase: Float64Array;
  code: Float64Array;
}

/** An epoch's own system has the columns east, north, up and misclosure, then the unknowns that it touches. */
const MISCLOSURE = 3;
const FIRST_UNKNOWN = 4;

/** Normal equations for corrections to a window's unknowns, with each epoch's position and clocks eliminated. */
export class NormalEquations {
  readonly matrix: Float64Array[];
  readonly rightSide: Float64Array;

  /** The epoch's system: its lower triangle, by rows. */
  private readonly local: Float64Array[];
  /** The unknown behind each local column, and the local column of each unknown (0 for none). */
  private readonly touched: number[] = [];
  private readonly localColumns: Int32Array;
  /** Σ w · coefficient over the rows that share a clock. */
  private readonly sums: Float64Array;
  private readonly rowColumns = Int32Array.of(0, 1, 2, MISCLOSURE, 0, 0);
  private readonly rowValues = new Float64Array(6);

  constructor(private readonly unknowns: Unknowns) {
    const size = unknowns.ambiguities.length + unknowns.biasedCarriers.length;
    this.matrix = Array.from({ length: size }, () => new Float64Array(size));
    this.rightSide = new Float64Array(size);
    this.local = Array.from({ length: FIRST_UNKNOWN + size }, (_, row) => new Float64Array(row + 1));
    this.localColumns = new Int32Array(size);
    this.sums = new Float64Array(FIRST_UNKNOWN + size);
  }

  /** @param share how much of an independent epoch this one is worth */
  add(epoch: PhaseEpoch, weights: RowWeights, share: number): void {
    let carriersDone = 0;
    for (let row = 0; row < epoch.count; row++) {
      const carrierBit = 1 << epoch.arcs[row].channel.carrier.index;
      if (carriersDone & carrierBit) continue;
      carriersDone |= carrierBit;
      this.addClockGroup(epoch, row, weights.phase, true);
      this.addClockGroup(epoch, row, weights.code, false);
    }
    this.eliminatePosition();
    this.gather(share);
  }

  /** The phases or the codes on the carrier of `firstRow`. */
  private addClockGroup(epoch: PhaseEpoch, firstRow: number, weights: Float64Array, isPhase: boolean): void {
    const { rowColumns, rowValues, unknowns } = this;
    const { carrier } = epoch.arcs[firstRow].channel;
    const biasIndex = unknowns.biasedCarriers.indexOf(carrier);
    let total = 0;
    for (let row = firstRow; row < epoch.count; row++) {
      const arc = epoch.arcs[row];
      if (arc.channel.carrier !== carrier || weights[row] === 0) continue;
      rowValues[0] = -epoch.east[row];
      rowValues[1] = -epoch.north[row];
      rowValues[2] = -epoch.up[row];
      rowValues[MISCLOSURE] = isPhase ? epoch.phaseMetres[row] - arc.ambiguityMetres : epoch.codeMetres[row];
      let length = FIRST_UNKNOWN;
      const column = isPhase ? (unknowns.columns.get(arc.root) ?? -1) : -1;
      if (column >= 0) {
        rowColumns[length] = this.localColumnOf(column);
        rowValues[length++] = arc.channel.wavelengthMetres;
      }
      if (isPhase && biasIndex >= 0) {
        rowColumns[length] = this.localColumnOf(unknowns.ambiguities.length + biasIndex);
        rowValues[length++] = arc.channel.wavelengthMetres * arc.channel.frequencyNumber;
      }
      this.addRow(length, weights[row]);
      total += weights[row];
    }
    if (total > 0) this.subtractOuterProduct(total);
  }

  private localColumnOf(unknown: number): number {
    return (this.localColumns[unknown] ||= FIRST_UNKNOWN - 1 + this.touched.push(unknown));
  }

  private addRow(length: number, weight: number): void {
    const { local, sums, rowColumns, rowValues } = this;
    for (let i = 0; i < length; i++) {
      const column = rowColumns[i];
      const weighted = weight * rowValues[i];
      sums[column] += weighted;
      for (let j = 0; j <= i; j++) {
        const other = rowColumns[j];
        if (other <= column) local[column][other] += weighted * rowValues[j];
        else local[other][column] += weighted * rowValues[j];
      }
    }
  }

  /** Eliminates an unknown whose column is `sums` and whose diagonal is given, and clears `sums`. */
  private subtractOuterProduct(diagonal: number): void {
    const { local, sums } = this;
    for (let i = FIRST_UNKNOWN + this.touched.length - 1; i >= 0; i--) {
      if (sums[i] === 0) continue;
      const factor = sums[i] / diagonal;
      const row = local[i];
      for (let j = 0; j <= i; j++) row[j] -= factor * sums[j];
      sums[i] = 0;
    }
  }

  private eliminatePosition(): void {
    const { local, sums } = this;
    for (let axis = 0; axis < 3; axis++) {
      for (let i = axis + 1; i < FIRST_UNKNOWN + this.touched.length; i++) sums[i] = local[i][axis];
      this.subtractOuterProduct(local[axis][axis] + POSITION_PRIOR_WEIGHT);
    }
  }

  /** Moves the epoch's system into the window's, and clears it. */
  private gather(share: number): void {
    const { local, touched, matrix } = this;
    for (let i = 0; i < touched.length; i++) {
      const row = local[FIRST_UNKNOWN + i];
      this.rightSide[touched[i]] += share * row[MISCLOSURE];
      for (let j = 0; j <= i; j++) {
        matrix[touched[i]][touched[j]] += share * row[FIRST_UNKNOWN + j];
        matrix[touched[j]][touched[i]] = matrix[touched[i]][touched[j]];
      }
      this.localColumns[touched[i]] = 0;
    }
    for (let i = 0; i < FIRST_UNKNOWN + touched.length; i++) for (let j = 0; j <= i; j++) local[i][j] = 0;
    touched.length = 0;
  }
}
