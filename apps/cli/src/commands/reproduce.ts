import type { Command } from 'commander';
import type { ReproduceFlags } from '../reproduce';
import { parsePositiveInteger } from '../usage';

export function registerReproduce(program: Command): void {
  program
    .command('reproduce')
    .summary('run the published experiments, and compare the figures')
    .description(
      "Runs the experiments of P. Zhong's 2008 thesis on GPS multipath, and prints each published figure beside ours. " +
        'Simulation stands in for the field data.',
    )
    .argument('[experiments...]', 'names from --list (default: all)')
    .option('--list', 'list the experiments, and run none')
    .option('--seed <n>', 'of the simulated noise', parsePositiveInteger, 1)
    .option('--json', 'print JSON instead of tables')
    .action(async (names: string[], flags: ReproduceFlags) => {
      const { reproduce } = await import('../reproduce');
      reproduce(names, flags);
    });
}
