import type { Command } from 'commander';
import type { InspectFlags } from '../inspect-files';
import { addReadFlags } from '../read-flags';

export function registerInspect(program: Command): void {
  const command = program
    .command('inspect')
    .summary('say what files hold, and how good it is')
    .description(
      'Reports the format, station, span, rate, gaps, signals and warnings of each file. ' +
        'The exit status is 1 where a file cannot be read, or none holds GNSS data.',
    )
    .argument('<paths...>', 'files, folders or archives')
    .option('--json', 'print an array with one object a file');
  addReadFlags(command).action(async (paths: string[], flags: InspectFlags) => {
    const { inspectFiles } = await import('../inspect-files');
    await inspectFiles(paths, flags);
  });
}
