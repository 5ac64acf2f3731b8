import type { Command } from 'commander';
import type { BackupOptions } from '../backup';
import { dataOption } from './service';

const WHICH = 'The installation is the one that DATABASE_URL and S3_* name, else the one in the data folder.';

export function backupCommand(program: Command): void {
  program
    .command('backup')
    .summary("save an installation's database and objects")
    .description(`Saves the database and the objects, also while the service runs. ${WHICH}`)
    .argument('<dir>', 'an empty folder, or an earlier backup to bring up to date')
    .addOption(dataOption())
    .action(async (folder: string, options: BackupOptions) => (await import('../backup')).runBackup(folder, options));
}

export function restoreCommand(program: Command): void {
  program
    .command('restore')
    .summary('fill an empty installation from a backup')
    .description(`Fills an empty installation from a backup. ${WHICH}`)
    .argument('<dir>', 'the backup')
    .addOption(dataOption())
    .action(async (folder: string, options: BackupOptions) => (await import('../backup')).runRestore(folder, options));
}
