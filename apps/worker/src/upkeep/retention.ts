import { type Site, toJson } from '@stillpoint/database';
import { SECONDS_PER_DAY } from '@stillpoint/gnss';
import { deleteDatasets, deleteRuns, type Installation, UNFINISHED } from '@stillpoint/operations';
import { piecesOf, readSummary, type RunResult } from '@stillpoint/pipeline';
import { recordsOf } from '../ingest/ingest-task';

const DELIVERY_DAYS = 30;

const daysAgo = (days: number) => new Date(Date.now() - days * SECONDS_PER_DAY * 1000);

/** Deletes what each site no longer wants kept, and asks for a sweep of whatever else has been left behind. */
export async function applyRetention(installation: Installation): Promise<void> {
  const { database } = installation;
  const isIdle = { runs: { none: { state: UNFINISHED } } };
  const sites = await database.site.findMany({
    where: { retentionDays: { not: null }, ...isIdle, roverSites: { every: isIdle } },
  });
  for (const site of sites) await expire(installation, site, daysAgo(site.retentionDays ?? 0));
  await database.webhookDelivery.deleteMany({ where: { finishedAt: { lt: daysAgo(DELIVERY_DAYS) } } });
  const organisations = await database.organisation.findMany({ select: { id: true } });
  await database.cleanup.createMany({ data: organisations.map(({ id }) => ({ organisationId: id, uploads: [] })) });
}

async function expire(installation: Installation, site: Site, cutoff: Date): Promise<void> {
  const { database } = installation;
  const isOld = { siteId: site.id, createdAt: { lt: cutoff } };
  const datasets = await database.dataset.findMany({ where: isOld, include: { files: { select: { records: true } } } });
  // An antenna calibration serves every day, however old its upload.
  const expired = datasets.filter(({ files }) => piecesOf(files.flatMap(recordsOf), 'antennas').length === 0);
  if (expired.length > 0) {
    const rovers = await database.site.findMany({ where: { baseSiteId: site.id } });
    for (const user of [site, ...rovers]) await pinReference(installation, user);
    await deleteDatasets(
      installation,
      site.organisationId,
      expired.map(({ id }) => id),
    );
  }
  await database.dailyResult.updateMany({
    where: { siteId: site.id, asOf: { lt: cutoff }, seriesKey: { not: null } },
    data: { seriesKey: null },
  });
  const runs = await database.run.findMany({ where: isOld, select: { id: true } });
  if (runs.length > 0)
    await deleteRuns(
      installation,
      site.organisationId,
      runs.map(({ id }) => id),
    );
}

/** Displacements refer to the first day. Once its files are gone, a later day would take its place and hide movement. */
async function pinReference(installation: Installation, site: Site): Promise<void> {
  const { database } = installation;
  const options = site.options as object;
  if ('referencePosition' in options) return;
  const run = await database.run.findFirst({
    where: { siteId: site.id, state: 'succeeded' },
    orderBy: { createdAt: 'desc' },
  });
  if (!run) return;
  const { reference } = await readSummary(
    await installation.storeOf(site.organisationId),
    run.result as unknown as RunResult,
  );
  if (!reference) return;
  const { east, north, up } = reference.position;
  await database.site.update({
    where: { id: site.id },
    data: { options: toJson({ ...options, referencePosition: [east, north, up] }) },
  });
}
