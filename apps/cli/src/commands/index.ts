import type { Command } from 'commander';
import { backupCommand, restoreCommand } from './backup';
import { registerProcess } from './process';
import { registerReproduce } from './reproduce';
import { migrateCommand, serveCommand, workerCommand } from './service';
import { registerSimulate } from './simulate';

/** In the order of the help text. Each module declares its flags and loads its work on demand. */
export const commands: ((program: Command) => void)[] = [
  registerProcess,
  serveCommand,
  workerCommand,
  migrateCommand,
  backupCommand,
  restoreCommand,
  registerSimulate, registerReproduce,
];
