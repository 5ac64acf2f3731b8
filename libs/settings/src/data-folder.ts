import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** Root's default lies outside its home, which the account that Postgres runs as cannot enter. */
export function dataFolderOf(environment: NodeJS.ProcessEnv): string {
  if (environment.STILLPOINT_DATA) return resolve(environment.STILLPOINT_DATA);
  if (process.getuid?.() === 0) return '/var/lib/stillpoint';
  return join(environment.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'stillpoint');
}
