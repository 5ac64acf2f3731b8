import { createDataset, createRun, Installation, uploadKey } from '@stillpoint/operations';
import { readResultFile, readSummary, runOptionsSchema } from '@stillpoint/pipeline';
import { Settings } from '@stillpoint/settings';
import { Random } from '@stillpoint/signal';
import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stillpoint } from './cli';
import { startService, until } from './service';

/** Variables with which a service notices faults and retries within moments. */
export const IMPATIENT = {
  STILLPOINT_RECOVERY_SECONDS: '1',
  STILLPOINT_RETRY_SECONDS: '0.1',
  STILLPOINT_PICKUP_SECONDS: '1',
};

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** Direct access to the database, queue and store behind a service. Close it before stopping the service. */
export function connect(service) {
  return Installation.open(new Settings(service.environment), { warn: () => undefined });
}

/** Keeps a `service` and its `installation` up for the enclosing block, with a new `tenant` for each test. */
export function useService(env, options = {}) {
  const rig = {};
  beforeAll(async () => {
    rig.service = await startService({ env, ...options });
    rig.installation = await connect(rig.service);
  });
  beforeEach(async () => (rig.tenant = await tenantOf(rig.installation)));
  afterAll(async () => {
    await rig.installation?.close();
    await rig.service?.stop();
  });
  return rig;
}

export const dateOfDay = (day) => new Date(Date.UTC(2024, 4, day)).toISOString().slice(0, 10);

/** A table of positions for a day of May 2024, with a wave that repeats 246 s earlier each day. */
export function positionsFile(day, { eastMetres = 0, epochs = 240, intervalSeconds = 30, fixedShare = 1 } = {}) {
  const random = new Random(day);
  const lines = Array.from({ length: epochs }, (_, epoch) => {
    const seconds = epoch * intervalSeconds;
    const wave = 0.003 * Math.sin((seconds + 246 * day) / 200);
    const enu = [10 + eastMetres, 20, 1].map((metres) => (metres + wave + 0.0005 * random.normal()).toFixed(5));
    const time = new Date(Date.UTC(2024, 4, day) + seconds * 1000).toISOString().slice(0, -1);
    return [time, ...enu, 9, epoch < fixedShare * epochs ? 'fixed' : 'float', 0].join(',');
  });
  return {
    name: `day-${day}.csv`,
    bytes: Buffer.from(['time,east,north,up,satellites,quality,corrected', ...lines, ''].join('\n')),
  };
}

/** Simulates a short campaign into `folder`, and returns its RINEX files. */
export async function simulateCampaign(folder, days) {
  const { status, stderr } = await stillpoint([
    'simulate',
    '--out',
    folder,
    '--days',
    `${days}`,
    '--hours',
    '1',
    '--interval',
    '15',
  ]);
  if (status !== 0) throw new Error(stderr);
  const names = readdirSync(folder).filter((name) => /\.(obs|nav)$/.test(name));
  return names.map((name) => ({ name, bytes: readFileSync(join(folder, name)) }));
}

/** Acts for an organisation. A new one shares no stored object with any other, so its runs compute everything afresh. */
export async function tenantOf(installation, existing = undefined) {
  const { database } = installation;
  const organisation = existing ?? (await database.organisation.create({ data: { name: randomUUID() } }));
  const store = await installation.storeOf(organisation.id);

  const ended = (run) =>
    until(() => database.run.findFirst({ where: { id: run.id, finishedAt: { not: null } }, include: { jobs: true } }));

  async function start(site, { options = {}, ...rest } = {}) {
    return (await createRun(installation, { siteId: site.id, options: runOptionsSchema.parse(options), ...rest })).run;
  }

  return {
    organisation,
    store,
    start,
    ended,
    run: async (site, request = {}) => ended(await start(site, request)),
    site: (settings = {}) =>
      database.site.create({ data: { organisationId: organisation.id, name: randomUUID(), ...settings } }),
    summaryOf: (run) => readSummary(store, run.result),

    async upload(site, uploads) {
      const files = uploads.map(({ name, bytes }) => ({ name, sha256: sha256(bytes), sizeBytes: bytes.length }));
      for (const { bytes } of uploads) await store.put(uploadKey(sha256(bytes)), [bytes]);
      return (await createDataset(installation, { siteId: site.id, files })).dataset;
    },

    ingested: (dataset) =>
      until(() =>
        database.dataset.findFirst({ where: { id: dataset.id, state: { not: 'pending' } }, include: { files: true } }),
      ),

    /** The site's run number `count`, once it has ended. */
    async nthRun(site, count) {
      const query = { where: { siteId: site.id }, orderBy: { createdAt: 'asc' }, skip: count - 1 };
      return ended(await until(() => database.run.findFirst(query)));
    },

    /** A hash of each series file, by path. */
    async seriesOf(run) {
      const hashes = {};
      for (const file of run.result.files)
        if (file.series) hashes[file.path] = sha256(await readResultFile(store, file));
      return hashes;
    },

    async objectKeys() {
      const keys = [];
      for await (const { key } of store.list('')) keys.push(key);
      return keys.sort();
    },
  };
}
