import type { DailyDisplacement, DailyResult, Method } from '@stillpoint/contract';
import { type DailyResult as ResultRow, type Displacement, fromDateColumn } from '@stillpoint/database';
import type { Enu } from '@stillpoint/gnss';
import { numberColumns, type Table, tableOfRows } from '../tables/table';

function enuOrNull(east: number | null, north: number | null, up: number | null): Enu | null {
  return east === null || north === null || up === null ? null : { east, north, up };
}

export function presentDisplacement(row: Displacement): DailyDisplacement {
  const { east, north, up, runId } = row;
  const uncertainty = { east: row.uncertaintyEast, north: row.uncertaintyNorth, up: row.uncertaintyUp };
  return { date: fromDateColumn(row.date), east, north, up, uncertainty, runId };
}

export function presentDailyResult(row: ResultRow): DailyResult {
  const { epochs, fixedShare, improvement, coverage, runId } = row;
  return {
    date: fromDateColumn(row.date),
    method: row.method as Method,
    epochs,
    fixedShare,
    position: enuOrNull(row.east, row.north, row.up),
    rms: enuOrNull(row.rmsEast, row.rmsNorth, row.rmsUp),
    improvement,
    coverage,
    runId,
  };
}

const DISPLACEMENT_COLUMNS = {
  date: 'text',
  ...numberColumns('east', 'north', 'up', 'uncertaintyEast', 'uncertaintyNorth', 'uncertaintyUp'),
  site: 'text',
} as const;

const DAILY_RESULT_COLUMNS = {
  date: 'text',
  method: 'text',
  epochs: 'integer',
  ...numberColumns('fixedShare', 'east', 'north', 'up', 'rmsEast', 'rmsNorth', 'rmsUp', 'improvement', 'coverage'),
  site: 'text',
} as const;

const labelled = <Row extends { date: Date }>(site: string, rows: Row[]) =>
  rows.map(({ date, ...row }) => ({ ...row, date: fromDateColumn(date), site }));

export const displacementTable = (site: string, rows: Displacement[]): Table =>
  tableOfRows(DISPLACEMENT_COLUMNS, labelled(site, rows));

export const dailyResultTable = (site: string, rows: ResultRow[]): Table =>
  tableOfRows(DAILY_RESULT_COLUMNS, labelled(site, rows));
