import type { DayFigures, DaySummary } from '@stillpoint/pipeline';
import type { Component } from '../units';
import { SystemComparison, Vibration } from './analyses';
import { ArtaShifts } from './arta-shifts';
import { SignalStrength, signalsOf } from './signal-strength';
import { PowerSpectra, WaveletSpectra } from './spectra';

interface DayDetailsProps {
  day: DaySummary;
  figures: DayFigures;
  component: Component;
  /** Default: the day's first. */
  signal?: string;
}

/** Every figure of one day that its data supports. */
export function DayDetails({ day, figures, component, signal = signalsOf(figures)[0] }: DayDetailsProps) {
  return (
    <>
      <Vibration day={day} />
      <PowerSpectra figures={figures} />
      <WaveletSpectra figures={figures} component={component} />
      <ArtaShifts day={day} figures={figures} />
      <SignalStrength figures={figures} signal={signal} />
      <SystemComparison day={day} />
    </>
  );
}
