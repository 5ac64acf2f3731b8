import type { NewRunRequest, Run, Site, Station } from '@stillpoint/contract';
import { Card } from '@stillpoint/views';
import { getItems, send, siteApi } from '../api/client';
import { useMayWrite } from '../api/session';
import { useAction, useLoad } from '../api/use-load';
import { goTo } from '../shell/routes';
import { Checkbox, Field, Form, type FormValues } from '../ui/form';
import { Failure, Loaded } from '../ui/states';
import { optionsOf, RunOptionFields } from './run-options';

async function startRun(site: Site, values: FormValues): Promise<void> {
  const options = optionsOf(values, site.options);
  const run: NewRunRequest = { options, from: values.text('from') ?? undefined, to: values.text('to') ?? undefined };
  if (values.isChecked('keep')) await send('PATCH', siteApi(site.id), { options });
  goTo('runs', (await send<Run>('POST', `${siteApi(site.id)}/runs`, run)).id);
}

function StationFields({ site, stations }: { site: Site; stations: Station[] }) {
  const options = { ...(site.lastRun?.state === 'succeeded' && site.lastRun.options), ...site.options };
  const choicesOf = (blank: string, chosen?: string): [string, string][] => [
    ['', blank],
    ...[...new Set([...stations.map(({ name }) => name), chosen ?? []].flat())].map((name): [string, string] => [
      name,
      name,
    ]),
  ];
  return (
    <>
      <Field
        label="Base"
        name="base"
        initial={options.base}
        choices={choicesOf('Choose…', options.base)}
        hint="The station that stands still"
        required={stations.length > 1}
      />
      <Field
        label="Rover"
        name="rover"
        initial={options.rover}
        choices={choicesOf('The other one', options.rover)}
        required={stations.length > 2}
      />
    </>
  );
}

export function StartRun({ site }: { site: Site }) {
  const stations = useLoad((signal) => getItems<Station>(`${siteApi(site.id)}/stations`, signal), []);
  const { isBusy, error, start } = useAction();
  if (!useMayWrite()) return null;
  return (
    <Card title="Start a run" note="Days that were already computed with the same options are reused.">
      <Loaded loading={stations}>
        {(found) => (
          <Form onSubmit={(values) => !isBusy && start(() => startRun(site, values))}>
            <div class="fields">
              {found.length > 0 && <StationFields site={site} stations={found} />}
              <Field label="First day" name="from" type="date" hint="Blank for all" />
              <Field label="Last day" name="to" type="date" />
            </div>
            <details>
              <summary>More options</summary>
              <div class="fields">
                <RunOptionFields options={site.options} />
              </div>
            </details>
            {error && <Failure message={error} />}
            <div class="controls">
              <button class="primary" aria-busy={isBusy}>
                Start run
              </button>
              <Checkbox label="Keep these options for the site" name="keep" initial={site.lastRun === null} />
            </div>
          </Form>
        )}
      </Loaded>
    </Card>
  );
}
