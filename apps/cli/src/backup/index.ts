import { dataFolderOf, Settings } from '@stillpoint/settings';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { withInstallationAt } from '../embedded/data-folder';
import { backUp, readManifest, restore } from './backup';

export interface BackupOptions {
  data?: string;
}

const dataFolderFrom = ({ data }: BackupOptions) => resolve(data ?? dataFolderOf(process.env));

export async function runBackup(folder: string, options: BackupOptions): Promise<void> {
  const dataFolder = dataFolderFrom(options);
  if (!process.env.DATABASE_URL && !existsSync(join(dataFolder, 'postgres'))) {
    throw new Error(`There is no installation in ${dataFolder}. Name one with --data or DATABASE_URL.`);
  }
  console.log(await withInstallationAt(dataFolder, (environment) => backUp(new Settings(environment), folder)));
}

export async function runRestore(folder: string, options: BackupOptions): Promise<void> {
  const manifest = await readManifest(folder);
  const dataFolder = dataFolderFrom(options);
  console.log(
    await withInstallationAt(dataFolder, (environment) => restore(new Settings(environment), folder, manifest)),
  );
}
