import { COMPONENTS } from '@stillpoint/gnss';
import type { SystemResult } from '@stillpoint/multipath';
import type { DaySummary } from '@stillpoint/pipeline';
import { type Column, formatTable } from './text-table';

const COLUMNS = ['date', 'mask', 'signals', 'satellites', 'east', 'north', 'up', '3D', 'gain', 'coverage'].map(
  (title): Column => ({ title, align: title === 'date' || title === 'signals' ? 'left' : 'right' }),
);

const scaled = (value: number | null | undefined, factor: number, digits: number, unit = ''): string =>
  typeof value === 'number' ? (value * factor).toFixed(digits) + unit : '–';

function cellsOf({ maskDeg, name, meanSatellites, rms, rms3d, improvement, coverage }: SystemResult): string[] {
  const metres = [...COMPONENTS.map((component) => rms?.[component]), rms3d];
  return [
    `${maskDeg}°`,
    name,
    scaled(meanSatellites, 1, 1),
    ...metres.map((length) => scaled(length, 1000, 2)),
    scaled(improvement, 100, 1, ' %'),
    scaled(coverage, 100, 0, ' %'),
  ];
}

/** One table, or none where the run did not compare systems. */
export function systemTables(days: readonly DaySummary[]): string[] {
  const rows = days.flatMap(({ date, systemComparison = [] }) =>
    systemComparison.map((result) => [date, ...cellsOf(result)]),
  );
  const title = 'Systems and carriers: RMS in mm, and gain over the first row at each mask';
  return rows.length === 0 ? [] : [`${title}\n${formatTable(COLUMNS, rows)}`];
}
