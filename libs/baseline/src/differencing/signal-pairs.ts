import type { SatelliteTrack, SignalObservations } from '@stillpoint/gnss';

/** A signal of each receiver, on one band. */
export interface SignalPair {
  /** The base's and the rover's RINEX codes, such as 2W/2X. */
  mode: string;
  base: SignalObservations;
  rover: SignalObservations;
}

/** Tracking modes that every satellite offers come first, so that as many satellites as possible share one. */
const PREFERRED_ATTRIBUTES: Partial<Record<string, string>> = { G2: 'WPYDLXSC', R2: 'CP' };
const USUAL_ATTRIBUTES = 'CQIXPWLSDBZ';

const hasValues = (column: Float64Array): boolean => column.some(Number.isFinite);

/** The signals that have a phase. One without a code of its own borrows another's on the same band. */
function phaseSignals({ signals }: SatelliteTrack, band: string): SignalObservations[] {
  const onBand = signals.filter(({ code }) => code[0] === band);
  return onBand
    .filter(({ phaseCycles }) => hasValues(phaseCycles))
    .map((signal) => {
      const lender = [signal, ...onBand].find(({ pseudorangeMetres }) => hasValues(pseudorangeMetres)) ?? signal;
      const { code, phaseCycles, cn0DbHz, flags } = signal;
      return { code, pseudorangeMetres: lender.pseudorangeMetres, phaseCycles, cn0DbHz, flags };
    });
}

export function bandsOf({ signals }: SatelliteTrack): string[] {
  return [...new Set(signals.map(({ code }) => code[0]))].sort();
}

/** Every way to pair a satellite's phases on a band, best first. The order is the same on every day. */
export function pairSignals(base: SatelliteTrack, rover: SatelliteTrack, band: string): SignalPair[] {
  const preferred = PREFERRED_ATTRIBUTES[base.satellite[0] + band] ?? USUAL_ATTRIBUTES;
  const rank = ({ code }: SignalObservations): number =>
    code.length > 1 && preferred.includes(code[1]) ? preferred.indexOf(code[1]) : preferred.length;
  const cost = (pair: SignalPair): number =>
    (pair.base.code === pair.rover.code ? 0 : 100) + rank(pair.base) + rank(pair.rover);
  const rovers = phaseSignals(rover, band);
  return phaseSignals(base, band)
    .flatMap((ofBase) => rovers.map((of) => ({ mode: `${ofBase.code}/${of.code}`, base: ofBase, rover: of })))
    .sort((a, b) => cost(a) - cost(b));
}
