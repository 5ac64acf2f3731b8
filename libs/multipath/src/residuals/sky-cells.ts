import type { SignalResiduals } from '@stillpoint/baseline';
import { RADIANS_PER_DEGREE, type Satellite } from '@stillpoint/gnss';

/** Cells are one degree high, and about as wide: so each ring of elevation has fewer than the one below. */
const RINGS = 90;
const CELLS_IN_RING = Int32Array.from({ length: RINGS }, (_, ring) =>
  Math.round(360 * Math.cos((ring + 0.5) * RADIANS_PER_DEGREE)),
);
const FIRST_CELL = CELLS_IN_RING.map((_, ring) => CELLS_IN_RING.subarray(0, ring).reduce((sum, n) => sum + n, 0));
export const CELL_COUNT = FIRST_CELL[RINGS - 1] + CELLS_IN_RING[RINGS - 1];

/** A direction's place among the cells. One is reused for many directions. */
export class SkyPlace {
  cell = 0;
  /** From the cell's centre, in cells: clockwise and upwards. */
  x = 0;
  y = 0;

  moveTo(azimuthDeg: number, elevationDeg: number): void {
    const ring = Math.min(RINGS - 1, Math.max(0, Math.floor(elevationDeg)));
    const along = (azimuthDeg * CELLS_IN_RING[ring]) / 360;
    const column = Math.min(CELLS_IN_RING[ring] - 1, Math.floor(along));
    this.cell = FIRST_CELL[ring] + column;
    this.x = along - column - 0.5;
    this.y = elevationDeg - ring - 0.5;
  }
}

export function centreOf(cell: number): { azimuthDeg: number; elevationDeg: number; azimuthWidthDeg: number } {
  const ring = FIRST_CELL.findLastIndex((first) => first <= cell);
  const azimuthWidthDeg = 360 / CELLS_IN_RING[ring];
  return { azimuthDeg: (cell - FIRST_CELL[ring] + 0.5) * azimuthWidthDeg, elevationDeg: ring + 0.5, azimuthWidthDeg };
}

export const elevationDegOf = (up: number): number => Math.asin(Math.min(1, up)) / RADIANS_PER_DEGREE;

/** Signals of one wavelength meet the same multipath. GLONASS's channels lie within 0.3 % of each other. */
export function carrierKey(satellite: Satellite, { band, frequencyHz }: SignalResiduals): string {
  return satellite.startsWith('R') ? `R${band}` : String(Math.round(frequencyHz / 1e6));
}
