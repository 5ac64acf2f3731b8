import type { DayFigures, DaySummary } from '@stillpoint/pipeline';
import type { ComponentChildren } from 'preact';
import type { Component } from '../units';
import { SystemComparison, Vibration } from './analyses';
import { ArtaShifts } from './arta-shifts';
import { RepeatTimes } from './repeat-times';
import { SignalStrength, signalsOf } from './signal-strength';
import { SkyMap } from './sky-map';
import { PowerSpectra, WaveletSpectra } from './spectra';

interface DayDetailsProps {
  day: DaySummary;
  figures: DayFigures;
  component: Component;
  /** Default: the day's first. */
  signal?: string;
  /** What lets a reader choose those two. */
  controls?: Record<'component' | 'signal', ComponentChildren>;
}

/** Every figure of one day that its data supports. */
export function DayDetails({ day, figures, component, signal = signalsOf(figures)[0], controls }: DayDetailsProps) {
  return (
    <>
      <Vibration day={day} />
      <SkyMap figures={figures} />
      <PowerSpectra figures={figures} />
      <WaveletSpectra figures={figures} component={component} controls={controls?.component} />
      <RepeatTimes day={day} />
      <ArtaShifts day={day} figures={figures} />
      <SignalStrength figures={figures} signal={signal} controls={controls?.signal} />
      <SystemComparison day={day} />
    </>
  );
}
