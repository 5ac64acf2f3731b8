import { chmod, lchown, mkdir, readdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';

const NOBODY = 65534;
const SHARED_PROGRAMS_FOLDER = '/var/cache/stillpoint';

/** Postgres refuses to run as root. */
export const account = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;

/** How Postgres's account gets at what it needs. */
export interface Access {
  /** Where its programs may be put. */
  programsFolder: string;
  /** The path by which a process that was started in `folder` finds it. */
  pathTo(folder: string): string;
}

async function closedFolderAbove(path: string): Promise<string | undefined> {
  const folder = dirname(path);
  const { mode, uid } = await stat(folder);
  if (!(mode & (uid === NOBODY ? 0o100 : 0o001))) return folder;
  return dirname(folder) === folder ? undefined : closedFolderAbove(folder);
}

/**
 * Root's data folder may lie where no other account can go, such as in its home. Linux still lets a process that was
 * started in a folder use it, so nothing above has to be opened up.
 */
export async function accessTo(postgresFolder: string): Promise<Access> {
  const closed = account && (await closedFolderAbove(dirname(postgresFolder)));
  if (!closed) return { programsFolder: postgresFolder, pathTo: (folder) => folder };
  if (process.platform !== 'linux') {
    throw new Error(
      `Postgres cannot run as root, and its account (${NOBODY}) may not enter ${closed}. ` +
        `Choose a data folder elsewhere with --data, or allow it with: chmod o+x ${closed}`,
    );
  }
  await mkdir(SHARED_PROGRAMS_FOLDER, { recursive: true });
  await chmod(SHARED_PROGRAMS_FOLDER, 0o755);
  return { programsFolder: SHARED_PROGRAMS_FOLDER, pathTo: () => '/proc/self/cwd' };
}

/** Gives Postgres's folder to its account, and lets that account pass through the data folder. */
export async function handOver(postgresFolder: string): Promise<void> {
  if (!account) return;
  const dataFolder = dirname(postgresFolder);
  await chmod(dataFolder, (await stat(dataFolder)).mode | 0o001);
  for (const path of ['', ...(await readdir(postgresFolder, { recursive: true }))]) {
    await lchown(join(postgresFolder, path), NOBODY, NOBODY);
  }
}
