import type { Ramp, Stroke } from '../palette';

export function Legend({ entries }: { entries: (Stroke & { label: string })[] }) {
  return (
    <ul class="legend">
      {entries.map(({ label, colour, dash }) => (
        <li key={label}>
          <svg width="24" height="8" aria-hidden="true">
            <path d="M0 4H24" style={{ stroke: colour }} stroke-width="2.5" stroke-dasharray={dash} />
          </svg>
          {label}
        </li>
      ))}
    </ul>
  );
}

export function RampLegend({ ramp, low, high }: { ramp: Ramp; low: string; high: string }) {
  return (
    <p class="legend ramp">
      {low}
      <svg width="126" height="10" viewBox={`0 0 ${ramp.length} 1`} preserveAspectRatio="none" aria-hidden="true">
        {ramp.map((colour, index) => (
          <rect key={colour} x={index} width="1.05" height="1" style={{ fill: colour }} />
        ))}
      </svg>
      {high}
    </p>
  );
}
