import type { Run, RunFile } from '@stillpoint/contract';
import { Card, METHOD_DESCRIPTIONS } from '@stillpoint/views';
import { useState } from 'preact/hooks';
import { download, getItems, runApi, withQuery } from '../api/client';
import { useLoad } from '../api/use-load';
import { ActionButton, Menu } from '../ui/controls';
import { Loaded } from '../ui/states';

const EVERY_DAY = 'All';

interface DownloadsProps {
  run: Run;
  files: RunFile[];
}

const saveFile = ({ id, site }: Run, path: string): Promise<void> =>
  download(`${runApi(id)}/files/${path}`, `${site}-${path.replaceAll('/', '-')}`);

function SeriesDownloads({ run, files }: DownloadsProps) {
  const series = files.flatMap((file) => file.series ?? []);
  const methods = [...new Set(series.map(({ method }) => method))];
  const [method, setMethod] = useState(methods.includes('best') ? 'best' : 'raw');
  const [chosenDate, setDate] = useState(EVERY_DAY);
  const ownDates = series.filter((file) => file.method === method).map(({ date }) => date);
  // A vibration filter's series is a file of each day, and no method that the series route knows.
  const isMethod = Object.hasOwn(METHOD_DESCRIPTIONS, method);
  const dates = isMethod ? [EVERY_DAY, ...ownDates] : ownDates;
  const date = dates.includes(chosenDate) ? chosenDate : dates[0];
  const day = date === EVERY_DAY ? undefined : date;
  const save = (format: string) =>
    download(
      withQuery(`${runApi(run.id)}/series`, { method, date: day, format }),
      `${[run.site, method, day].filter(Boolean).join('-')}.${format}`,
    );
  return (
    <Card title="Series" note="Every epoch in GPS time: rover minus base, east, north and up in metres.">
      <div class="controls">
        <Menu label="Method" choices={methods} value={method} onChange={setMethod} />
        <Menu label="Days" choices={dates} value={date} onChange={setDate} />
        <ActionButton work={() => (isMethod ? save('csv') : saveFile(run, `series/${method}/${date}.csv`))}>
          Download CSV
        </ActionButton>
        {isMethod && <ActionButton work={() => save('parquet')}>Download Parquet</ActionButton>}
      </div>
    </Card>
  );
}

function OtherDownloads({ run, files }: DownloadsProps) {
  const paths = files.map(({ path }) => path);
  const model = paths.findLast((path) => path.startsWith('models/'));
  return (
    <Card
      title="Report, summary and model"
      note="The report is one file that prints. The model lets stillpoint live correct the days that follow."
    >
      <div class="controls">
        {[...paths.filter((path) => !path.includes('/')), ...(model ? [model] : [])].map((path) => (
          <ActionButton key={path} work={() => saveFile(run, path)}>
            {path}
          </ActionButton>
        ))}
      </div>
    </Card>
  );
}

export function Downloads({ run }: { run: Run }) {
  const loading = useLoad((signal) => getItems<RunFile>(`${runApi(run.id)}/files`, signal), []);
  return (
    <Loaded loading={loading}>
      {(files) => (
        <>
          <SeriesDownloads run={run} files={files} />
          <OtherDownloads run={run} files={files} />
        </>
      )}
    </Loaded>
  );
}
