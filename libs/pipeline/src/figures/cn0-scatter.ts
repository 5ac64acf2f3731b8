import type { ResidualTable } from '@stillpoint/baseline';
import { RADIANS_PER_DEGREE } from '@stillpoint/gnss';

interface Points {
  elevationDeg: number[];
  cn0DbHz: number[];
}

/** A sample of the measured C/N0, keyed as the templates are: by receiver, then by clock group. */
export type Cn0Scatter = Record<'base' | 'rover', Partial<Record<string, Points>>>;

const SAMPLED_EPOCHS = 60;

const toTenths = (value: number): number => Math.round(value * 10) / 10;

function sample(table: ResidualTable, column: 'baseCn0DbHz' | 'roverCn0DbHz'): Cn0Scatter['base'] {
  const stride = Math.ceil(table.seconds.length / SAMPLED_EPOCHS);
  const groups: Cn0Scatter['base'] = {};
  for (const { up, signals } of table.tracks) {
    for (const { clockGroup, [column]: cn0DbHz } of signals) {
      for (let row = 0; cn0DbHz && row < up.length; row += stride) {
        if (!(cn0DbHz[row] > 0)) continue;
        const points = (groups[clockGroup] ??= { elevationDeg: [], cn0DbHz: [] });
        points.elevationDeg.push(toTenths(Math.asin(Math.min(1, up[row])) / RADIANS_PER_DEGREE));
        points.cn0DbHz.push(toTenths(cn0DbHz[row]));
      }
    }
  }
  return groups;
}

export function cn0ScatterOf(table: ResidualTable): Cn0Scatter {
  return { base: sample(table, 'baseCn0DbHz'), rover: sample(table, 'roverCn0DbHz') };
}
