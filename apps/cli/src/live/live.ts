import { elevationWeights, LiveBaseline, type ResidualTable, solveEpochs } from '@stillpoint/baseline';
import { writeSeriesCsv } from '@stillpoint/formats';
import { distance, formatDate, InputError, type PositionSeries } from '@stillpoint/gnss';
import { type ModelMethod, type SiteModel, solveWithModel } from '@stillpoint/multipath';
import { cannotRead, decodeSavedModel } from '@stillpoint/pipeline';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { readRunOptions } from '../run-options';
import { UsageError } from '../usage';
import { EpochFeed } from './epoch-feed';
import { OrbitFiles } from './orbit-files';
import { pairFeeds } from './pair-feeds';

export interface LiveFlags {
  nav: string[];
  model?: string;
  method: ModelMethod;
  follow?: boolean;
}

const ORBIT_CHECK_MILLISECONDS = 10_000;
/** A base located from one epoch of code may be tens of metres off. The rover's offset from it is known far better. */
const SAME_SITE_METRES = { base: 200, rover: 2 };
const EPOCHS_WITHOUT_POSITION_BEFORE_WARNING = 10;
const NO_POSITION = 'Epochs arrive, but give no position: too few satellites have orbits and phases at both stations.';
const LINE_FEED = 0x0a;

async function readModel(path: string): Promise<SiteModel> {
  const bytes = await readFile(path).catch((error: unknown) => Promise.reject(cannotRead(path, error)));
  try {
    return decodeSavedModel(bytes);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}

function assertModelFits(model: SiteModel, epoch: ResidualTable): void {
  if (epoch.day <= model.days[0]) {
    const [observed, modelled] = [epoch.day, model.days[0]].map(formatDate);
    throw new InputError(
      `The observations are of ${observed}, and the model is for days after ${modelled}. Use an earlier model.`,
    );
  }
  const isRoverElsewhere =
    epoch.fixed[0] === 1 && distance(model.roverEnu, epoch.referenceEnu) > SAME_SITE_METRES.rover;
  if (isRoverElsewhere || distance(model.baseEcef, epoch.baseEcef) > SAME_SITE_METRES.base)
    throw new InputError('The model is of another site, or the base and the rover are swapped.');
}

/** Writes rows as they come, and each warning once. */
class LiveOutput {
  rows = 0;
  private readonly warned = new Set<string>();

  async write(series: PositionSeries): Promise<void> {
    const csv = writeSeriesCsv(series);
    const lines = this.rows++ === 0 ? csv : csv.subarray(csv.indexOf(LINE_FEED) + 1);
    if (!process.stdout.write(lines)) await once(process.stdout, 'drain');
  }

  warn(warnings: readonly string[]): void {
    for (const warning of warnings) {
      // Counts within a warning grow as the data runs on.
      const kind = warning.replace(/\b\d+\b/g, '');
      if (!this.warned.has(kind)) console.error(`warning: ${warning}`);
      this.warned.add(kind);
    }
  }
}

export async function runLive(basePath: string, roverPath: string, flags: LiveFlags): Promise<void> {
  if (basePath === roverPath) throw new UsageError('The base and the rover need a file or pipe each.');
  const { systems, carriers, elevationMask, azimuthMask, basePosition } = readRunOptions(flags).options;
  const model = flags.model === undefined ? undefined : await readModel(flags.model);
  const orbitFiles = new OrbitFiles(flags.nav);
  const navigation = await orbitFiles.readIfChanged();
  if (!navigation) throw new InputError('--nav names no file with orbits.');
  const options = { systems, bands: carriers, elevationMaskDeg: elevationMask, azimuthMask, baseEcef: basePosition };
  const baseline = new LiveBaseline(navigation, options, orbitFiles.antennas);
  const output = new LiveOutput();

  let checkedAt = performance.now();
  async function refreshOrbits(): Promise<void> {
    if (performance.now() - checkedAt < ORBIT_CHECK_MILLISECONDS) return;
    checkedAt = performance.now();
    // A file that is being replaced must not stop the positions.
    const newer = await orbitFiles.readIfChanged().catch((error: Error) => output.warn([error.message]));
    if (newer) baseline.setNavigation(newer);
  }

  const feeds: EpochFeed[] = [];
  let unsolved = 0;
  try {
    for (const path of [basePath, roverPath]) feeds.push(new EpochFeed(path, flags.follow ?? false));
    for await (const [base, rover] of pairFeeds(feeds[0], feeds[1])) {
      await refreshOrbits();
      const epoch = baseline.push(base, rover);
      if (epoch && model) assertModelFits(model, epoch);
      const series =
        epoch &&
        (model ? solveWithModel(epoch, model, flags.method) : solveEpochs(epoch, { weights: elevationWeights }));
      unsolved = series?.seconds.length ? 0 : unsolved + 1;
      if (series?.seconds.length) await output.write(series);
      if (unsolved === EPOCHS_WITHOUT_POSITION_BEFORE_WARNING) output.warn([NO_POSITION]);
      output.warn([...baseline.warnings, ...feeds.flatMap((feed) => feed.warnings)]);
    }
  } finally {
    await Promise.all(feeds.map((feed) => feed.close()));
  }
  if (output.rows === 0)
    throw new InputError(unsolved > 0 ? NO_POSITION : 'The base and the rover have no epoch in common.');
}
