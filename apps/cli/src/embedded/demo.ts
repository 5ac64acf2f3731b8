import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';

/** Simulates a small campaign and submits it, with the commands that a user would run. */
export async function runDemo(
  service: { url: string; key: string; dataFolder: string },
  stop: AbortSignal,
): Promise<void> {
  const campaign = join(service.dataFolder, 'demo');
  const env = { ...process.env, STILLPOINT_URL: service.url, STILLPOINT_KEY: service.key };

  async function stillpoint(output: 'ignore' | 'inherit', ...args: string[]): Promise<boolean> {
    const child = spawn(process.execPath, [process.argv[1], ...args], {
      env,
      signal: stop,
      stdio: ['ignore', output, 'inherit'],
    });
    return once(child, 'exit').then(
      ([status]) => status === 0,
      () => false,
    );
  }

  console.log('Running a simulated campaign through the queue, as the site "demo".\n');
  const isSimulated = await stillpoint('ignore', 'simulate', '--preset', 'demo', '--out', campaign);
  await rm(join(campaign, 'truth'), { recursive: true, force: true });
  const hasRun = isSimulated && (await stillpoint('inherit', 'submit', campaign, '--site', 'demo', '--wait'));
  await rm(campaign, { recursive: true, force: true });
  if (!stop.aborted) console.log(hasRun ? '' : 'The demo failed. The service is running all the same.\n');
}
