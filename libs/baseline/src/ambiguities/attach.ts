import type { Arc } from '../arcs/arc';
import { CORRELATION_SECONDS, phaseVariance } from '../noise';
import type { PhaseEpoch } from '../phase-epoch';
import { MOST_DOUBTFUL_DEVIATION_CYCLES } from './fix-integers';
import type { FixedFit } from './fixed-fit';

const MOST_ROUNDS = 8;
const MOST_DEVIATION_CYCLES = 0.3;
/** Twice the logarithm of the odds against the next whole cycle, and against the next quarter. */
const LEAST_MARGIN = 20;
const LEAST_QUARTER_MARGIN = 12;
const MOST_QUARTER_DEVIATION_CYCLES = 0.09;

/** What the held epochs say about a loose bundle's ambiguity, less its host's. */
class Evidence {
  private count = 0;
  private weight = 0;
  private weightedCycles = 0;
  private firstSeconds = Infinity;
  private lastSeconds = -Infinity;

  add(seconds: number, cycles: number, variance: number): void {
    this.count++;
    this.weight += 1 / variance;
    this.weightedCycles += cycles / variance;
    this.firstSeconds = Math.min(this.firstSeconds, seconds);
    this.lastSeconds = seconds;
  }

  get cycles(): number {
    return this.weightedCycles / this.weight;
  }

  /** At nominal noise. */
  get variance(): number {
    const independent = Math.min(1 + (this.lastSeconds - this.firstSeconds) / CORRELATION_SECONDS, this.count);
    return this.count / this.weight / independent;
  }
}

/** By loose root, then by host. */
type Findings = Map<Arc, Map<Arc, Evidence>>;

/**
 * Where tied phases already hold the position, each other phase shows its ambiguity directly. This ties those that
 * round safely: rising satellites, arcs after a slip, and phases that are a quarter of a cycle off.
 */
export function attachLooseArcs(epochs: PhaseEpoch[], fit: FixedFit, leastNoise: number): void {
  let open = epochs;
  let noise: number | undefined;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const survey = surveyEpochs(open, fit);
    noise ??= Math.max(survey.noise, leastNoise);
    if (!tieClearCases(survey.findings, noise)) return;
    open = survey.open;
  }
}

function surveyEpochs(epochs: PhaseEpoch[], fit: FixedFit) {
  const findings: Findings = new Map();
  const open: PhaseEpoch[] = [];
  let misfit = 0;
  let redundancy = 0;
  for (const epoch of epochs) {
    fit.fitEpoch(epoch);
    if (!fit.isHeld || recordLoosePhases(epoch, fit, findings)) open.push(epoch);
    if (!fit.isHeld || fit.redundancy < 1) continue;
    misfit += fit.misfit();
    redundancy += fit.redundancy;
  }
  return { findings, open, noise: redundancy > 0 ? misfit / redundancy : 1 };
}

/** Returns whether there were any. */
function recordLoosePhases(epoch: PhaseEpoch, fit: FixedFit, findings: Findings): boolean {
  let found = false;
  for (let row = 0; row < epoch.count; row++) {
    if (fit.weight[row] > 0) continue;
    const { root, channel } = epoch.arcs[row];
    const host = fit.hosts[channel.carrier.index];
    if (!host) continue;
    const byHost = findings.get(root) ?? new Map<Arc, Evidence>();
    const evidence = byHost.get(host) ?? new Evidence();
    findings.set(root, byHost.set(host, evidence));
    const cycles = root.offsetCycles - host.offsetCycles + fit.residual(row) / channel.wavelengthMetres;
    const variance = (phaseVariance(epoch.up[row]) + fit.fittedVariance(row)) / channel.wavelengthMetres ** 2;
    evidence.add(epoch.seconds, cycles, variance);
    found = true;
  }
  return found;
}

function tieClearCases(findings: Findings, noise: number): boolean {
  let tied = false;
  for (const [root, byHost] of findings) {
    const [host, evidence] = [...byHost].reduce((a, b) => (b[1].variance < a[1].variance ? b : a));
    if (host.root !== host) continue;
    const cycles = root.isHalfCycle ? undefined : roundSafely(root, host, evidence.cycles, noise * evidence.variance);
    if (cycles !== undefined) {
      root.tieTo(host, cycles);
      tied = true;
    } else if (!root.isEstimated) {
      root.offsetCycles = host.offsetCycles + evidence.cycles;
      root.isEstimated = true;
    }
  }
  return tied;
}

function roundSafely(root: Arc, host: Arc, cycles: number, noiseVariance: number): number | undefined {
  const { frequencyNumber, carrier } = root.channel;
  const channelsApart = frequencyNumber - host.channel.frequencyNumber;
  const variance = noiseVariance + channelsApart ** 2 * carrier.channelBiasVariance;
  const nearest = (step: number, mostDeviation: number, leastMargin: number): number | undefined => {
    const rounded = step * Math.round(cycles / step);
    const deviation = Math.abs(cycles - rounded);
    const margin = ((step - deviation) ** 2 - deviation ** 2) / variance;
    return deviation <= mostDeviation && margin >= leastMargin ? rounded : undefined;
  };
  if (!root.mayDifferByQuarters(host)) return nearest(1, MOST_DEVIATION_CYCLES, LEAST_MARGIN);
  return (
    nearest(1, MOST_DOUBTFUL_DEVIATION_CYCLES, LEAST_MARGIN) ??
    nearest(0.25, MOST_QUARTER_DEVIATION_CYCLES, LEAST_QUARTER_MARGIN)
  );
}
