import type { Identity } from '@stillpoint/contract';
import type { ComponentChildren } from 'preact';
import { useEffect, useErrorBoundary, useRef } from 'preact/hooks';
import { get } from '../api/client';
import { apiKey, IdentityContext } from '../api/session';
import { messageOf, useLoad } from '../api/use-load';
import { RunPage } from '../run/run-page';
import { SitePage } from '../site/site-page';
import { SitesPage } from '../sites/sites-page';
import { Empty, Failure } from '../ui/states';
import { useStore } from '../ui/store';
import { UploadPage } from '../upload/upload-page';
import { linkTo, route } from './routes';
import { SignIn } from './sign-in';
import { isDark, toggleTheme } from './theme';

function Page({ path: [section, subject, ...rest] }: { path: string[] }) {
  if (section === undefined) return <SitesPage />;
  if (section === 'upload') return <UploadPage site={subject} />;
  if (section === 'sites' && subject) return <SitePage name={subject} path={rest} />;
  if (section === 'runs' && subject) return <RunPage id={subject} tab={rest[0]} />;
  return (
    <Empty title="There is no such page">
      <a href={linkTo()}>Back to the sites</a>
    </Empty>
  );
}

function Guarded({ children }: { children: ComponentChildren }) {
  const [error, retry] = useErrorBoundary() as [unknown, () => void];
  return error ? <Failure message={`This page could not be drawn: ${messageOf(error)}`} retry={retry} /> : children;
}

/** The page does not wait to learn the key's scope: the service refuses what it may not do. */
function SignedIn({ path }: { path: string[] }) {
  const identity = useLoad((signal) => get<Identity>('me', signal), []);
  return (
    <IdentityContext.Provider value={identity.value}>
      <Guarded key={linkTo(...path.slice(0, 2))}>
        <Page path={path} />
      </Guarded>
    </IdentityContext.Provider>
  );
}

export function App() {
  const [key, path, dark] = [useStore(apiKey), useStore(route), useStore(isDark)];
  const main = useRef<HTMLElement>(null);
  // A new page starts at its top, for the eye and for the keyboard.
  useEffect(() => {
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [path[0], path[1]]);
  return (
    <>
      <header class="top">
        <a class="brand" href={linkTo()}>
          <img src="icon.svg" alt="" width="20" height="20" />
          Stillpoint
        </a>
        {key && (
          <nav aria-label="Main">
            <a href={linkTo()} aria-current={path[0] !== 'upload' && 'page'}>
              Sites
            </a>
            <a href={linkTo('upload')} aria-current={path[0] === 'upload' && 'page'}>
              Upload
            </a>
            <a class="wide-only" href="docs">
              API
            </a>
          </nav>
        )}
        <button class="quiet" aria-label="Dark mode" title="Dark mode" aria-pressed={dark} onClick={toggleTheme}>
          ◐
        </button>
        {key && (
          <button class="quiet" onClick={() => apiKey.set(null)}>
            Sign out
          </button>
        )}
      </header>
      <main ref={main} tabIndex={-1}>
        {key ? <SignedIn key={key} path={path} /> : <SignIn />}
      </main>
    </>
  );
}
