// Stillpoint beside RTKLIB's rnx2rtkp on the same files. A site-day is 24 h of 1 Hz GPS L1 + L2, base and rover.
import { join } from 'node:path';
import {
  type Cost,
  costColumns,
  inTemporaryFolder,
  measureStillpoint,
  printHardware,
  rounded,
} from './support/measure';
import {
  FIRST_DATE,
  firstDayFiles,
  rtklibAccuracy,
  runRtklib,
  seriesAccuracy,
  simulateDays,
} from './support/site-days';

const WEEK_DAYS = 7;
const LAST_DATE = '2024-03-10';
/** A run of seconds is noisier than the peer's run of a minute, so it takes the median of several. */
const RAW_RUNS = 5;

printHardware();
await inTemporaryFolder(async (folder) => {
  const campaign = await simulateDays(join(folder, 'week'), WEEK_DAYS);
  const [solution, out] = [join(folder, 'rtklib.pos'), join(folder, 'out')];
  const peer = await runRtklib(campaign, solution);
  const perSiteDay = ({ cpuSeconds, wallSeconds, peakMegabytes }: Cost, days = 1) => ({
    ...costColumns({ cpuSeconds: cpuSeconds / days, wallSeconds: wallSeconds / days, peakMegabytes }),
    'CPU ratio': rounded((days * peer.cpuSeconds) / cpuSeconds),
    'wall ratio': rounded((days * peer.wallSeconds) / wallSeconds),
  });

  const rawRuns: Cost[] = [];
  while (rawRuns.length < RAW_RUNS) {
    rawRuns.push(await measureStillpoint(['process', ...firstDayFiles(campaign), '--methods', 'raw', '--out', out]));
  }
  const raw = rawRuns.sort((a, b) => a.cpuSeconds - b.cpuSeconds)[RAW_RUNS >> 1];
  const rawAccuracy = await seriesAccuracy(campaign, join(out, `series/raw/${FIRST_DATE}.csv`));
  const rawWeek = await measureStillpoint(['process', campaign, '--methods', 'raw', '--jobs', '1', '--out', out]);
  const week = await measureStillpoint(['process', campaign, '--jobs', '1', '--out', out]);
  const threadedWeek = await measureStillpoint(['process', campaign, '--out', out]);

  console.table({
    'rnx2rtkp -p 2': { ...perSiteDay(peer), ...(await rtklibAccuracy(campaign, solution)) },
    'raw, one day': { ...perSiteDay(raw), ...rawAccuracy },
    'raw, a week, one thread': perSiteDay(rawWeek, WEEK_DAYS),
    'all methods, a week, one thread': perSiteDay(week, WEEK_DAYS),
    'all methods, a week, all cores': {
      ...perSiteDay(threadedWeek, WEEK_DAYS),
      ...(await seriesAccuracy(campaign, join(out, `series/best/${LAST_DATE}.csv`))),
    },
  });
  console.log("Times are per site-day. The last row's accuracy is that of `best` on the week's last day.");
});
