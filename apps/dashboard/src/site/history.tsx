import type { Dataset, Page, Run, Site } from '@stillpoint/contract';
import { Absent, capitalised, Card, type Column, duration, NOTHING, Table } from '@stillpoint/views';
import { useState } from 'preact/hooks';
import { get, siteApi, withQuery } from '../api/client';
import { useLoad } from '../api/use-load';
import { linkTo } from '../shell/routes';
import { Badge } from '../ui/page';
import { Loaded } from '../ui/states';
import { fileSize, gpsTime, utcTime } from '../ui/text';
import { StartRun } from '../upload/start-run';

const PAGE_ROWS = 25;
const REFRESH_SECONDS = 5;

function PagedCard<Row>({ title, path, columns }: { title: string; path: string; columns: Column<Row>[] }) {
  const [cursors, setCursors] = useState<string[]>([]);
  const page = useLoad(
    (signal) => get<Page<Row>>(withQuery(path, { limit: PAGE_ROWS, cursor: cursors.at(-1) }), signal),
    [cursors],
    () => REFRESH_SECONDS,
  );
  const next = page.value?.nextCursor;
  const controls = (next || cursors.length > 0) && (
    <>
      <button disabled={cursors.length === 0} onClick={() => setCursors(cursors.slice(0, -1))}>
        Newer
      </button>
      <button disabled={!next} onClick={() => next && next !== cursors.at(-1) && setCursors([...cursors, next])}>
        Older
      </button>
    </>
  );
  return (
    <Card title={title} controls={controls}>
      <Loaded loading={page}>
        {({ items }) =>
          items.length > 0 ? <Table label={title} columns={columns} rows={items} /> : <Absent>None yet.</Absent>
        }
      </Loaded>
    </Card>
  );
}

const RUN_COLUMNS: Column<Run>[] = [
  {
    title: 'Started',
    kind: 'text',
    cell: ({ id, createdAt }) => <a href={linkTo('runs', id)}>{utcTime(createdAt)}</a>,
  },
  { title: 'State', kind: 'text', cell: ({ state }) => <Badge state={state} /> },
  { title: 'By', kind: 'text', cell: ({ trigger }) => capitalised(trigger) },
  {
    title: 'Days (GPS)',
    kind: 'text',
    cell: ({ from, to }) => (from || to ? `${from ?? 'First'} to ${to ?? 'last'}` : 'All'),
  },
  { title: 'Jobs done', cell: ({ jobs }) => `${jobs.succeeded}${jobs.failed > 0 ? `, ${jobs.failed} failed` : ''}` },
  {
    title: 'Took',
    cell: ({ startedAt, finishedAt }) =>
      startedAt && finishedAt ? duration(Math.ceil((Date.parse(finishedAt) - Date.parse(startedAt)) / 1000)) : NOTHING,
  },
];

export function SiteRuns({ site }: { site: Site }) {
  return (
    <>
      <PagedCard title="Runs" path={`${siteApi(site.name)}/runs`} columns={RUN_COLUMNS} />
      {site.lastData && <StartRun site={site} />}
    </>
  );
}

export function SiteDatasets({ site }: { site: Site }) {
  const columns: Column<Dataset>[] = [
    {
      title: 'Dataset',
      kind: 'prose',
      cell: ({ id, name, source }) => (
        <a href={linkTo('sites', site.name, 'datasets', id)}>{name ?? capitalised(source)}</a>
      ),
    },
    { title: 'State', kind: 'text', cell: ({ state }) => <Badge state={state} /> },
    { title: 'Files', cell: ({ fileCount }) => fileCount },
    { title: 'Size', cell: ({ sizeBytes }) => fileSize(sizeBytes) },
    { title: 'From (GPS time)', cell: ({ first }) => gpsTime(first) },
    { title: 'To', cell: ({ last }) => gpsTime(last) },
    { title: 'Received', cell: ({ createdAt }) => utcTime(createdAt) },
  ];
  return <PagedCard title="Datasets" path={`${siteApi(site.name)}/datasets`} columns={columns} />;
}
