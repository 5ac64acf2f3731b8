import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { commandLineOf } from './processes';

/** Claims a data folder for this process, taking it over from one that died. Returns the function that lets it go. */
export async function lockDataFolder(dataFolder: string): Promise<() => Promise<void>> {
  const path = join(dataFolder, 'launcher.pid');
  const inUse = new Error(`Another Stillpoint is using ${dataFolder}. Stop it, or choose another folder with --data.`);
  const recorded = await readFile(path, 'utf8').catch(() => undefined);
  if (recorded !== undefined) {
    const [pid, commandLine] = recorded.split('\n');
    if (commandLine && Number(pid) !== process.pid && commandLineOf(Number(pid)) === commandLine) throw inUse;
    await rm(path, { force: true });
  }
  try {
    await writeFile(path, `${process.pid}\n${commandLineOf(process.pid)}\n`, { flag: 'wx' });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'EEXIST' ? inUse : error;
  }
  return () => rm(path, { force: true });
}
