import { type Enu, mapComponents, type PositionSeries } from '@stillpoint/gnss';
import { pick, trustedEpochs } from '@stillpoint/multipath';
import { compactSpectrum, type WaveletSpectrum, waveletSpectrum, welchSpectrum } from '@stillpoint/signal';

export interface Spectra {
  /** Welch's estimate, in m²/Hz. Empty where the day has no stretch of 16 epochs. */
  welch: Enu<{ frequencyHz: number[]; density: number[] }>;
  /** Power in m², by Meyer level and time of day. */
  wavelet: Enu<WaveletSpectrum>;
}

export function spectraOf(series: PositionSeries): Spectra {
  const epochs = trustedEpochs(series);
  const seconds = pick(series.seconds, epochs);
  const columns = mapComponents((component) => pick(series[component], epochs));
  return {
    welch: mapComponents((component) => compactSpectrum(welchSpectrum(seconds, columns[component]))),
    wavelet: mapComponents((component) => waveletSpectrum(seconds, columns[component])),
  };
}
