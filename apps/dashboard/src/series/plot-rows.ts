import type { Method } from '@stillpoint/contract';
import { type Component, type Enu, mapEnu, startsAfterGap, type Timeline } from '@stillpoint/views';
import type { LoadedComparison } from './load-comparison';

type Column = (number | null)[];

/** A comparison as uPlot wants it: shared rows, with a row of nulls in each gap. */
export interface PlotRows {
  methods: Method[];
  times: Column;
  places: number[];
  /** For each method in turn: its means, its maxima and its minima. */
  columns: Enu<Column[]>;
}

export const COLUMNS_A_METHOD = 3;

export function plotRowsOf({ comparison, isThinned }: LoadedComparison, timeline: Timeline): PlotRows {
  const raw = comparison.at(0)?.trace;
  const known = [...new Set(comparison.flatMap(({ trace }) => trace.time))].sort((a, b) => a - b);
  const grid = { time: known, stepSeconds: raw?.stepSeconds ?? 0 };
  const times = known.flatMap((time, row) => (startsAfterGap(grid, row) ? [null, time] : time));
  // A bucket is drawn at its middle.
  const placeOf = (time: number): number => timeline.placeOf(time + (isThinned ? grid.stepSeconds / 2 : 0));
  const places = times.map((time, row) => placeOf(time ?? times[row - 1] ?? 0));
  const rowsByMethod = comparison.map(({ trace }) => {
    const rowAt = new Map<number | null, number>(trace.time.map((time, row) => [time, row]));
    return times.map((time) => rowAt.get(time));
  });
  const columnsOf = (component: Component): Column[] =>
    comparison.flatMap(({ trace: { [component]: spread } }, index) =>
      [spread.mean, spread.max, spread.min].map((values) =>
        rowsByMethod[index].map((row) => (row === undefined ? null : values[row])),
      ),
    );
  return { methods: comparison.map(({ method }) => method), times, places, columns: mapEnu(columnsOf) };
}
