import { type RunOptions, type RunOptionsInput, runOptionsSchema } from '@stillpoint/pipeline';
import { flagOf, UsageError } from './usage';

/**
 * The run options among a command's flags: those that were given, and all of them with defaults filled in.
 * @throws UsageError naming each wrong flag
 */
export function readRunOptions(flags: object): { given: RunOptionsInput; options: RunOptions } {
  const given = Object.fromEntries(Object.entries(flags).filter(([name]) => name in runOptionsSchema.shape));
  const parsed = runOptionsSchema.safeParse(given);
  if (parsed.success) return { given, options: parsed.data };
  const faults = parsed.error.issues.map(({ path: [option, ...within], message }) => {
    const fields = within.filter((step) => typeof step === 'string');
    return `${[flagOf(option), ...fields].join(' ')}: ${message}`;
  });
  throw new UsageError(faults.join('\n'));
}
