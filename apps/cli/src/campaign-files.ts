import { resolve, sep } from 'node:path';
import { listInputFiles, type LocalFile } from './input-files';

const isWithin = (path: string, folder: string): boolean => (resolve(path) + sep).startsWith(resolve(folder) + sep);

/** The files under `paths`. A folder that the command writes may lie among them, and must not be read back as data. */
export async function listCampaignFiles(paths: string[], written: (string | undefined)[]): Promise<LocalFile[]> {
  const own = written.flatMap((folder) =>
    folder === undefined || paths.some((path) => isWithin(path, folder)) ? [] : folder,
  );
  const files = (await listInputFiles(paths)).filter(({ path }) => !own.some((folder) => isWithin(path, folder)));
  if (files.length === 0) throw new Error(`There are no files in ${paths.join(', ')}.`);
  return files;
}
