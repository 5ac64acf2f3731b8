import { PhaseFlag, type Satellite, type SignalObservations } from '@stillpoint/gnss';
import type { SignalReport } from '../contents';

const BINS_PER_DB = 4;
const HIGHEST_DB_HZ = 70;

/** One signal of one system, over a whole file. */
export class SignalTally {
  private readonly satellites = new Set<Satellite>();
  private pseudoranges = 0;
  private phases = 0;
  private slips = 0;
  private readonly histogram = new Uint32Array(HIGHEST_DB_HZ * BINS_PER_DB + 1);

  constructor(private readonly signal: string) {}

  add(satellite: Satellite, { pseudorangeMetres, phaseCycles, flags, cn0DbHz }: SignalObservations): void {
    this.satellites.add(satellite);
    for (let row = 0; row < flags.length; row++) {
      if (!Number.isNaN(pseudorangeMetres[row])) this.pseudoranges++;
      if (!Number.isNaN(phaseCycles[row])) this.phases++;
      this.slips += flags[row] & PhaseFlag.slip;
      const strength = cn0DbHz ? cn0DbHz[row] : NaN;
      if (strength > 0 && strength <= HIGHEST_DB_HZ) this.histogram[(strength * BINS_PER_DB + 0.5) | 0]++;
    }
  }

  report(): SignalReport {
    const { signal, pseudoranges, phases, slips, histogram } = this;
    const total = histogram.reduce((sum, count) => sum + count, 0);
    const quantile = (share: number): number => {
      let reached = 0;
      return histogram.findIndex((count) => (reached += count) >= share * total) / BINS_PER_DB;
    };
    const cn0DbHz = total > 0 ? { low: quantile(0.05), median: quantile(0.5), high: quantile(0.95) } : null;
    return { signal, satellites: this.satellites.size, pseudoranges, phases, slips, cn0DbHz };
  }
}
