import type { Command } from 'commander';
import { registerReproduce } from './reproduce';
import { migrateCommand, serveCommand } from './service';

/** In the order of the help text. Each module declares its flags and loads its work on demand. */
export const commands: ((program: Command) => void)[] = [serveCommand, migrateCommand, registerReproduce];
