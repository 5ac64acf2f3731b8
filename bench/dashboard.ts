// How long the dashboard takes to open a month at 1 Hz, and to zoom into it. It needs `chromium` on the PATH.
// The month is uploaded as position series, which are stored and read exactly as solved ones are.
// Its installation is kept in tmp/bench/dashboard-data, so only the first run has to make it.
import type { Page as ListPage, Site } from '@stillpoint/contract';
import { median, Random } from '@stillpoint/signal';
import { execFileSync } from 'node:child_process';
import { chromium, type Page } from 'playwright-core';
import { printHardware } from './support/measure';
import { call, finishedRun, type Service, withService } from './support/service';

const SITE = 'month';
const DAYS = 31;
const DAY_SECONDS = 86_400;
const ROUNDS = 5;
/** Chromium spends about a second of CPU on a new window's own controls, whatever page is to come. */
const NEW_WINDOW_MILLISECONDS = 4000;
/** Each zoom keeps a third, so these lead from the month to a few minutes, where every epoch is drawn. */
const VIEWS = ['10 days', '3.4 days', '28 hours', '9 hours', '3 hours', '1 hour', '20 minutes', '7 minutes'];

/** Noise, and waves that come 236 s earlier each day. */
function dayOfPositions(day: number): Blob {
  const random = new Random(day);
  const lines = Array.from({ length: DAY_SECONDS }, (_, seconds) => {
    const phase = seconds + 236 * day;
    const enu = [1, 1.3, 2.5].map((size) => {
      const multipath = 0.003 * Math.sin((size * phase) / 90) + 0.002 * Math.sin(phase / 700 / size);
      return (10 + size * (multipath + 0.001 * random.normal())).toFixed(5);
    });
    return `${new Date(Date.UTC(2024, 4, day, 0, 0, seconds)).toISOString().slice(0, -1)},${enu.join()},9,fixed,0\n`;
  });
  return new Blob(['time,east,north,up,satellites,quality,corrected\n', lines.join('')]);
}

async function runOfTheMonth(service: Service): Promise<string> {
  const site = (await call<ListPage<Site>>(service, 'sites')).items.find(({ name }) => name === SITE);
  if (!site) await call(service, 'sites', { name: SITE, options: { methods: ['best'], modelDays: 1 } });
  for (let day = Number(site?.lastData?.slice(8, 10) ?? 0) + 1; day <= DAYS; day++) {
    const form = new FormData();
    form.append('file', dayOfPositions(day), `day-${day}.csv`);
    await call(service, `sites/${SITE}/datasets`, form);
  }
  // It computes only what this build has made stale.
  await call(service, `sites/${SITE}/runs`, {});
  return (await finishedRun(service, SITE)).id;
}

/** From the action until the series that it asked for has been drawn. */
async function millisecondsOf(page: Page, action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await Promise.all([page.waitForResponse(/\/series\?/), action()]);
  await page.waitForFunction(() => document.querySelectorAll('.series[aria-busy=false] canvas').length === 3);
  await page.evaluate(() => new Promise(requestAnimationFrame));
  return performance.now() - start;
}

async function visit(page: Page, { url, client }: Service, runId: string): Promise<number[]> {
  await page.addInitScript((key) => localStorage.setItem('stillpoint.key', key), client.STILLPOINT_KEY ?? '');
  await page.waitForTimeout(NEW_WINDOW_MILLISECONDS);
  const times = [await millisecondsOf(page, () => page.goto(`${url}/#/runs/${runId}`))];
  await page.locator('.series').focus();
  while (times.length <= VIEWS.length) times.push(await millisecondsOf(page, () => page.keyboard.press('+')));
  await page.getByText('Every epoch').waitFor();
  return times;
}

printHardware();
const executablePath = execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
await withService(
  1,
  async (service) => {
    const runId = await runOfTheMonth(service);
    const browser = await chromium.launch({ executablePath });
    const rounds: number[][] = [];
    try {
      while (rounds.length < ROUNDS) {
        // Each page has a context of its own, and so an empty cache.
        const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
        rounds.push(await visit(page, service, runId));
        await page.close();
      }
    } finally {
      await browser.close();
    }
    const rows = [`Open ${DAYS} days`, ...VIEWS.map((view) => `Zoom to ${view}`)].map((step, index) => {
      const times = Float64Array.from(rounds, (round) => round[index]);
      return [step, { 'median, ms': Math.round(median(times)), 'slowest, ms': Math.round(Math.max(...times)) }];
    });
    console.table(Object.fromEntries(rows));
  },
  'tmp/bench/dashboard-data',
);
