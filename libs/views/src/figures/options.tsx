import type { RunOptions } from '@stillpoint/pipeline';
import { Card } from '../layout';

const flagOf = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

function textOf(value: unknown): string {
  if (Array.isArray(value)) return value.map(textOf).join(', ');
  return typeof value === 'object' && value !== null ? Object.values(value).map(textOf).join(':') : String(value);
}

export function OptionsUsed({ options }: { options: RunOptions }) {
  // Sorted, since a database may reorder an object's members.
  const given = Object.entries(options)
    .filter(([, value]) => value !== undefined && textOf(value) !== '')
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return (
    <Card title="Options used">
      <dl class="pairs">
        {given.map(([name, value]) => (
          <div key={name}>
            <dt>{flagOf(name)}</dt>
            <dd>{textOf(value)}</dd>
          </div>
        ))}
      </dl>
    </Card>
  );
}
