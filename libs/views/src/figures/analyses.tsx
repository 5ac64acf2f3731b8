import type { DaySummary } from '@stillpoint/pipeline';
import { Absent, Card, type Column, Table } from '../layout';
import { decimal, enuMillimetres, listed, millimetres, NOTHING, percent, significant } from '../units';

type Findings = Exclude<NonNullable<DaySummary['vibration']>, { skipped: string }>;
type Filtered = Exclude<Findings['filters'][keyof Findings['filters']], { skipped: string }> & { name: string };
type SystemResult = NonNullable<DaySummary['systemComparison']>[number];

const FILTER_COLUMNS: Column<Filtered>[] = [
  { title: 'Filter', kind: 'text', cell: ({ name, appliedTo }) => `${name}, on ${appliedTo}` },
  { title: 'Strongest (Hz)', cell: ({ tones: [tone] }) => (tone ? significant(tone.frequencyHz) : NOTHING) },
  { title: 'Amplitude', cell: ({ tones: [tone] }) => (tone ? enuMillimetres(tone.amplitude, 2) : NOTHING) },
  { title: 'RMS error', cell: ({ rmsError }) => enuMillimetres(rmsError, 2) },
  { title: 'Least detectable', cell: ({ minimumDetectable }) => enuMillimetres(minimumDetectable, 2) },
  { title: 'Coverage', cell: ({ coverage }) => percent(coverage) },
];

function VibrationFindings({ band, tones, filters }: Findings) {
  const results = Object.entries(filters);
  const found = tones.map((tone) => `${significant(tone.frequencyHz)} Hz (${enuMillimetres(tone.amplitude)} mm)`);
  const kept = [...new Set([band.lowHz, band.highHz].map((hertz) => significant(hertz)))].join(' to ');
  const rows = results.flatMap(([name, result]) => ('skipped' in result ? [] : { name, ...result }));
  return (
    <>
      <p>
        {found.length > 0 ? `The antenna vibrates at ${listed(found)}.` : 'No frequency stands out.'} The filters keep{' '}
        {kept} Hz.
      </p>
      <Table label="Vibration filters" columns={FILTER_COLUMNS} rows={rows} />
      {results.map(
        ([name, result]) =>
          'skipped' in result && (
            <p key={name} class="note">
              <b>{name}</b> was skipped. {result.skipped}
            </p>
          ),
      )}
    </>
  );
}

export function Vibration({ day: { date, vibration } }: { day: DaySummary }) {
  if (!vibration) return null;
  return (
    <Card title="Vibration" note={`On ${date}. Lengths are east / north / up, in mm.`}>
      {'skipped' in vibration ? <Absent>{vibration.skipped}</Absent> : <VibrationFindings {...vibration} />}
    </Card>
  );
}

const SYSTEM_COLUMNS: Column<SystemResult>[] = [
  { title: 'Signals', kind: 'text', cell: ({ name }) => name },
  { title: 'Mask', cell: ({ maskDeg }) => `${maskDeg}°` },
  {
    title: 'Satellites',
    cell: ({ meanSatellites }) => (meanSatellites === null ? NOTHING : decimal(meanSatellites, 1)),
  },
  { title: '3D RMS (mm)', cell: ({ rms3d }) => (rms3d === null ? NOTHING : millimetres(rms3d, 2)) },
  { title: 'Gain', cell: ({ improvement }) => (improvement === null ? NOTHING : percent(improvement, 1)) },
  { title: 'Coverage', cell: ({ coverage }) => percent(coverage) },
];

export function SystemComparison({ day: { date, systemComparison } }: { day: DaySummary }) {
  if (!systemComparison) return null;
  return (
    <Card title="Systems and carriers" note={`On ${date}. Gains are over the first row at each mask.`}>
      <Table label="Systems and carriers" columns={SYSTEM_COLUMNS} rows={systemComparison} />
    </Card>
  );
}
