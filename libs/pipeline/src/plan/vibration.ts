import { parseBand } from '@stillpoint/signal';
import { type VibrationSource, vibrationStep } from '../steps/vibration';
import type { PlannedDay } from './planned-day';

export async function planVibration(day: PlannedDay): Promise<void> {
  const { vibration, vibrationOn } = day.options;
  if (vibration === undefined) return;
  const sourcesOf = ({ series: { raw }, table }: PlannedDay): VibrationSource[] =>
    raw ? [{ raw, table: vibrationOn === 'positions' ? undefined : table }] : [];
  const [source] = sourcesOf(day);
  const input = { day: source, earlier: day.modelDays.flatMap(sourcesOf), band: parseBand(String(vibration)) };
  if (source) await day.need('vibration', vibrationStep, input);
}
