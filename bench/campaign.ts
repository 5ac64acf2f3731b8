// A 1 Hz campaign through the service, from the first byte uploaded to the report, beside RTKLIB's rnx2rtkp.
//   campaign [DAYS]      default 29; it needs about 0.7 GB of free disk for each day
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { inTemporaryFolder, measureStillpoint, printHardware, rounded } from './support/measure';
import { AUTHORIZATION, finishedRun, type Service, withService } from './support/service';
import { runRtklib, simulateDays } from './support/site-days';

const DAYS = Number(process.argv[2] ?? 29);
const PEER_DAYS = 3;

async function timeCampaign(service: Service, campaign: string) {
  // Or the disk would still be busy with what was written before.
  execFileSync('sync');
  const start = Date.now();
  await measureStillpoint(['submit', campaign, '--site', 'campaign', '--wait'], service.client);
  const run = await finishedRun(service, 'campaign');
  const report = await fetch(`${service.url}/v1/runs/${run.id}/report`, { headers: AUTHORIZATION });
  if (!(await report.text()).includes('</html>')) throw new Error('The run has no report');
  const [uploaded, read, end] = [Date.parse(run.createdAt), Date.parse(run.startedAt ?? ''), Date.now()];
  return {
    jobs: run.jobs.succeeded,
    'upload, s': rounded((uploaded - start) / 1000),
    'reading, s': rounded((read - uploaded) / 1000),
    'run, s': rounded((end - read) / 1000),
    'wall, s': rounded((end - start) / 1000),
  };
}

printHardware();
await inTemporaryFolder(async (folder) => {
  const campaign = await simulateDays(join(folder, 'campaign'), DAYS);
  const two = await withService(2, (service) => timeCampaign(service, campaign));
  const one = await withService(1, (service) => timeCampaign(service, campaign));
  console.table({ [`${DAYS} days, one worker`]: one, [`${DAYS} days, two workers`]: two });
  console.log(`Two workers are ${rounded(one['wall, s'] / two['wall, s'], 2)} times as fast as one.`);

  const { wallSeconds } = await runRtklib(campaign, join(folder, 'rtklib.pos'));
  console.log(
    `rnx2rtkp -p 2 takes ${rounded(wallSeconds)} s for the first day, so ${rounded(PEER_DAYS * wallSeconds)} s for ` +
      `${PEER_DAYS}. Two workers take ${rounded(two['wall, s'] / wallSeconds, 2)} of its days for all ${DAYS}.`,
  );
});
