import type { Command } from 'commander';

/** In the order of the help text. Each module declares its flags and loads its work on demand. */
export const commands: ((program: Command) => void)[] = [];
