import { mkdir, realpath } from 'node:fs/promises';
import { lockDataFolder } from './folder-lock';
import { EmbeddedPostgres } from './postgres';

export interface OpenDataFolder {
  /** This process's environment, with the folder and the database filled in. */
  environment: NodeJS.ProcessEnv;
  close(): Promise<void>;
}

/** Takes a data folder for this process, and starts its Postgres unless DATABASE_URL names another. */
export async function openDataFolder(path: string, maxConnections?: number): Promise<OpenDataFolder> {
  await mkdir(path, { recursive: true });
  const folder = await realpath(path);
  const unlock = await lockDataFolder(folder);
  try {
    const postgres = process.env.DATABASE_URL ? undefined : await EmbeddedPostgres.start(folder, maxConnections);
    return {
      environment: { ...process.env, STILLPOINT_DATA: folder, DATABASE_URL: postgres?.url ?? process.env.DATABASE_URL },
      async close() {
        await postgres?.stop();
        await unlock();
      },
    };
  } catch (error) {
    await unlock();
    throw error;
  }
}

/** Runs `use` on the installation in a data folder, whether or not `stillpoint serve` is running there. */
export async function withInstallationAt<T>(
  path: string,
  use: (environment: NodeJS.ProcessEnv) => Promise<T>,
): Promise<T> {
  const folder = await realpath(path).catch(() => path);
  const url = process.env.DATABASE_URL || (await EmbeddedPostgres.runningUrl(folder));
  if (url) return use({ ...process.env, STILLPOINT_DATA: folder, DATABASE_URL: url });
  const opened = await openDataFolder(folder);
  return use(opened.environment).finally(() => opened.close());
}
