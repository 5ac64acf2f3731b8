import { type ImportedPositions, InputError, type Vector3 } from '@stillpoint/gnss';
import { ecefFromDegrees, isNearGround } from '../positions/position-days';
import type { Reading } from '../reading';
import { type Columns, metresPerUnit, type NamedColumn, type Role } from './column-names';
import type { NumberReader } from './numbers';
import { quoted } from './rows';

/** Best first. */
const COORDINATE_FORMS = [
  ['east', 'north', 'up'],
  ['east', 'north', 'height'],
  ['east', 'north', 'z'],
  ['x', 'y', 'z'],
  ['latitude', 'longitude', 'height'],
  ['x', 'y', 'height'],
] satisfies Role[][];

const SEXAGESIMAL =
  /^([NSEW+-]?) ?([\d.,]+)[°º: ]*(?:(?<=[°º: ])([\d.,]+)['′’: ]*(?:(?<=['′’: ])([\d.,]+)["″”' ]*)?)?([NSEW]?)$/;
const OWN_UNIT = /\s?([cm]?m)$/;
/** GNSS positions of a structure do not jump this far at most epochs. */
const IMPLAUSIBLE_STEP_METRES = 0.3;

export interface CoordinateReader {
  frame: ImportedPositions['frame'];
  /** In metres; NaN where a cell holds no number. */
  read(cells: readonly string[]): Vector3;
}

export const coordinateForm = (columns: Columns): Role[] | undefined =>
  COORDINATE_FORMS.find((form) => form.every((role) => columns[role]));

/** Decimal degrees, or degrees, minutes and seconds with a sign or a hemisphere. */
function parseDegrees(cell = ''): number {
  const match = cell.length < 40 && SEXAGESIMAL.exec(cell.replace('−', '-'));
  if (!match) return NaN;
  const [degrees, minutes, seconds] = [2, 3, 4].map((group) => Number((match.at(group) ?? '0').replace(',', '.')));
  const sign = /[SW-]/.test(match[1] + match[5]) ? -1 : 1;
  return minutes < 60 && seconds <= 60 ? sign * (degrees + minutes / 60 + seconds / 3600) : NaN;
}

function looksSmallerThanMetres(points: Vector3[]): boolean {
  const jumps = points.slice(1).filter((point, row) => Math.abs(point[2] - points[row][2]) > IMPLAUSIBLE_STEP_METRES);
  return jumps.length > 2 && 2 * jumps.length > points.length;
}

export function coordinateReader(
  named: Columns,
  sample: readonly string[][],
  number: NumberReader,
  { options, warnings }: Reading,
): CoordinateReader {
  const form = coordinateForm(named)!;
  const [first, second, third] = form.map((role) => named[role]!);
  const lengths = form[0] === 'latitude' ? [third] : [first, second, third];
  const stated = lengths.find(({ unit }) => unit);
  const statedUnit = stated?.unit ?? options.units;
  const lengthReader = ({ index, title, unit }: NamedColumn) => {
    const scale = metresPerUnit(unit ?? statedUnit ?? 'm', unit ? title : stated?.title);
    return (cells: readonly string[]): number => {
      const own = OWN_UNIT.exec(cells[index] ?? '');
      return own ? metresPerUnit(own[1]) * number(cells[index].slice(0, own.index)) : scale * number(cells[index]);
    };
  };

  if (form[0] === 'latitude') {
    if (first.unit === 'rad') throw new InputError(`the column ${quoted(first.title)} must be in degrees`);
    const height = lengthReader(third);
    const degrees = (cell: string): number => {
      const angle = parseDegrees(cell);
      return Number.isNaN(angle) ? number(cell) : angle;
    };
    const read = (cells: readonly string[]): Vector3 =>
      ecefFromDegrees(degrees(cells[first.index]), degrees(cells[second.index]), height(cells));
    return { frame: 'ecef', read };
  }

  const [x, y, z] = lengths.map(lengthReader);
  const read = (cells: readonly string[]): Vector3 => [x(cells), y(cells), z(cells)];
  const points = sample.map(read);
  if (!statedUnit && looksSmallerThanMetres(points)) {
    warnings.add('the header names no unit and metres were assumed, but the scatter suggests cm or mm: give --units');
  }
  if (form[0] !== 'x') return { frame: 'enu', read };
  if (form[2] === 'z' && points.some(isNearGround)) return { frame: 'ecef', read };
  warnings.add('x, y and z are not ECEF coordinates, and were read as east, north and up');
  return { frame: 'enu', read };
}
