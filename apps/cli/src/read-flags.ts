import { type Command, Option } from 'commander';

/** The flags that settle what a table of positions leaves open. */
export function addReadFlags(command: Command): Command {
  return command
    .optionsGroup('Tables of positions:')
    .addOption(new Option('--units <unit>', 'where the header names none').choices(['m', 'cm', 'mm']))
    .addOption(new Option('--date-order <order>', 'where the dates cannot settle it').choices(['dmy', 'mdy']))
    .addOption(new Option('--time-system <name>', 'where the header names none').choices(['gps', 'utc']));
}
