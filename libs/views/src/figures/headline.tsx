import type { Summary } from '@stillpoint/pipeline';
import { Card, type Fact, Facts } from '../layout';
import { comparedDaysOf, correctedMethodOf, meanScoreOf } from '../methods';
import { count, counted, dateRange, duration, enuMillimetres, millimetres, percent } from '../units';
import { gainSentence, movementSentence, vibrationSentence } from '../verdict';

function factsOf({ days }: Summary): Fact[] {
  const method = correctedMethodOf(days);
  const score = meanScoreOf(comparedDaysOf(days), method);
  const latest = days.findLast((day) => day.displacement)?.displacement;
  const solved = days.filter((day) => day.error === undefined);
  const epochs = solved.reduce((sum, day) => sum + day.epochs, 0);
  const fixedEpochs = solved.reduce((sum, day) => sum + day.epochs * day.fixedShare, 0);
  const interval = solved.at(-1)?.intervalSeconds;
  const facts = [
    score && {
      label: 'Scatter, 3D RMS',
      value: `${method === 'raw' ? '' : `${millimetres(score.rawRms3d)} → `}${millimetres(score.rms3d)} mm`,
      detail: `${method === 'raw' ? '' : 'raw → '}${method}, mean of ${counted(score.days, 'day')}`,
    },
    latest && {
      label: 'Latest east / north / up',
      value: `${enuMillimetres(latest)} mm`,
      detail: `± ${enuMillimetres(latest.uncertainty)} at 95 %`,
    },
    {
      label: 'Epochs fixed',
      value: percent(fixedEpochs / (epochs || 1), 1),
      detail: `of ${count(epochs)}${interval ? `, every ${duration(interval)}` : ''}`,
    },
    {
      label: 'Days solved',
      value: solved.length === days.length ? count(days.length) : `${solved.length} of ${days.length}`,
      detail: dateRange(days[0].date, days[days.length - 1].date),
    },
  ];
  return facts.filter((fact) => fact !== undefined);
}

export function Headline({ summary }: { summary: Summary }) {
  return (
    <section class="card headline" aria-label="Result">
      <p class="verdict">
        <span>{gainSentence(summary)}</span>{' '}
        <span>
          {movementSentence(summary)} {vibrationSentence(summary)}
        </span>
      </p>
      <Facts facts={factsOf(summary)} />
    </section>
  );
}

export function Warnings({ warnings }: { warnings: readonly string[] }) {
  if (warnings.length === 0) return null;
  return (
    <Card title="Warnings">
      <ul class="warnings">
        {warnings.map((warning) => (
          <li key={warning}>{warning}</li>
        ))}
      </ul>
    </Card>
  );
}
