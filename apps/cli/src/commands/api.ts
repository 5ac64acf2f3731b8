import type { Command } from 'commander';

export function apiCommand(program: Command): void {
  program
    .command('api')
    .summary('run the HTTP API alone, configured by the environment')
    .description(
      'Serves the API and the dashboard on STILLPOINT_HOST and STILLPOINT_PORT until it is stopped. It reads ' +
        'DATABASE_URL, REDIS_URL, S3_* and STILLPOINT_ADMIN_KEY.',
    )
    .action(async () => {
      const { runApi } = await import('@stillpoint/api');
      await runApi(program.version() ?? '');
    });
}
