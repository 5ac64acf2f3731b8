import type { Warnings } from '../reading';
import { GARBLED, type Line, MINUS, POINT, SPACE, ZERO } from '../text/line';
import { type Epoch, satelliteKeyAt, systemCodeOf, UNKNOWN_SATELLITE } from './epoch';
import type { ObservationHeader } from './observation-header';

const FIELD_WIDTH = 16;
const VALUE_WIDTH = 14;
const RINEX2_FIELDS_PER_LINE = 5;
const RINEX2_SATELLITES_PER_LINE = 12;
export const RINEX2_SATELLITE_COLUMN = 32;

export const UNKNOWN_SATELLITE_WARNING =
  'a satellite was left out: its name is damaged, or the header lists no types for its system';

/** Reads the lines that follow an epoch line. */
export interface RecordReader {
  begin(epochLine: Line): void;
  read(line: Line): void;
  /** Whether the epoch has all its lines. */
  readonly isWhole: boolean;
  /** Whether a last line without a line ending may have lost part of a value. */
  isCut(line: Line): boolean;
}

/** The hot path: an F14.3 field. Any other spelling of a number goes the general way. */
function valueAt(line: Line, column: number): number {
  const { bytes } = line;
  let at = line.start + column;
  if (at + VALUE_WIDTH > line.end) return line.isBlank(column) ? NaN : GARBLED;
  const point = at + 10;
  if (bytes[point] !== POINT) return line.decimal(column, VALUE_WIDTH);
  while (bytes[at] === SPACE) at++;
  const isNegative = bytes[at] === MINUS;
  if (isNegative) at++;

  // A byte outside 0–9 makes the digit or its complement negative, and so leaves the sign bit in `strays`.
  let strays = 0;
  let whole = 0;
  for (; at < point; at++) {
    const digit = bytes[at] - ZERO;
    strays |= digit | (9 - digit);
    whole = whole * 10 + digit;
  }
  const tenths = bytes[point + 1] - ZERO;
  const hundredths = bytes[point + 2] - ZERO;
  const thousandths = bytes[point + 3] - ZERO;
  strays |= tenths | (9 - tenths) | hundredths | (9 - hundredths) | thousandths | (9 - thousandths);
  if (strays < 0) return line.decimal(column, VALUE_WIDTH);
  const value = (whole * 1000 + (tenths * 100 + hundredths * 10 + thousandths)) / 1000;
  return isNegative ? -value : value;
}

/** The records of uncompressed RINEX: a line per satellite in versions 3 and 4, five values a line in version 2. */
export class PlainRecords implements RecordReader {
  /** Records finished. */
  row = 0;
  private named = 0;
  private nextType = 0;

  constructor(
    private readonly epoch: Epoch,
    private readonly header: ObservationHeader,
    private readonly warnings: Warnings,
  ) {}

  get isWhole(): boolean {
    return this.row === this.epoch.count;
  }

  begin(epochLine: Line): void {
    this.row = this.named = this.nextType = 0;
    if (this.header.version < 3) this.readNames(epochLine);
  }

  read(line: Line): void {
    const { epoch, header } = this;
    if (header.version >= 3) {
      if (line.length === 0) return;
      this.readName(line, 0, this.row);
      this.readValues(line, 3, 0, header.mostTypes);
      this.row++;
    } else if (this.named < epoch.count) {
      this.readNames(line);
    } else {
      this.readValues(line, 0, this.nextType, this.nextType + RINEX2_FIELDS_PER_LINE);
      this.nextType += RINEX2_FIELDS_PER_LINE;
      if (this.nextType < header.mostTypes) return;
      this.nextType = 0;
      this.row++;
    }
  }

  isCut(line: Line): boolean {
    const length = line.length - (this.header.version >= 3 ? 3 : 0);
    return length <= 0 || (length % FIELD_WIDTH > 0 && length % FIELD_WIDTH < VALUE_WIDTH);
  }

  private readNames(line: Line): void {
    const last = Math.min(this.named + RINEX2_SATELLITES_PER_LINE, this.epoch.count);
    for (let column = RINEX2_SATELLITE_COLUMN; this.named < last; column += 3)
      this.readName(line, column, this.named++);
  }

  private readName(line: Line, column: number, row: number): void {
    this.epoch.satellites[row] = satelliteKeyAt(line, column, this.header);
    if (this.epoch.satellites[row] === UNKNOWN_SATELLITE) this.warnings.add(UNKNOWN_SATELLITE_WARNING, line.number);
  }

  private readValues(line: Line, firstColumn: number, firstType: number, endType: number): void {
    const { satellites, stride, values, lossOfLock } = this.epoch;
    if (satellites[this.row] === UNKNOWN_SATELLITE) return;
    const { divisors } = this.header.layouts[systemCodeOf(satellites[this.row])]!;
    const end = Math.min(endType, divisors.length);
    const firstCell = this.row * stride;
    for (let type = firstType, column = firstColumn; type < end; type++, column += FIELD_WIDTH) {
      const divisor = divisors[type];
      if (divisor === 0) continue;
      let value = valueAt(line, column);
      if (Math.abs(value) >= 1e11) {
        this.warnings.add('a damaged value was left out', line.number);
        value = NaN;
      }
      values[firstCell + type] = value === 0 ? NaN : divisor === 1 ? value : value / divisor;
      // The low bits of a digit are its value, and those of a space are zero.
      lossOfLock[firstCell + type] = line.byteAt(column + VALUE_WIDTH) & 7;
    }
  }
}
