import type { VNode } from 'preact';
import { useEffect, useErrorBoundary, useRef, useState } from 'preact/hooks';
import { matchRoute, useAddress } from './router.js';
import { ROUTES } from './routes.js';
import { apiKey, forgetKey, KEY_REFUSED, needsSignIn } from './session.js';
import { SignIn } from './sign-in.js';
import { switchTheme } from './theme.js';
import { Empty, ErrorNote, Loading, Page, useLoad } from './ui/index.js';

const SECTIONS = [
  { name: 'Nights', href: '/', covers: /^\/($|nights|plan|lines)/ },
  { name: 'Frames', href: '/frames', covers: /^\/frames/ },
  { name: 'Products', href: '/products', covers: /^\/products/ },
  { name: 'Trends', href: '/trends', covers: /^\/trends/ },
  { name: 'Recipes', href: '/recipes', covers: /^\/recipes/ },
];

function CurrentView({ url }: { url: URL }): VNode {
  const route = matchRoute(url.pathname);
  const { data: View, error } = useLoad(async () => route && ROUTES[route.pattern](), []);
  const [crash] = useErrorBoundary((cause) => console.error(cause));
  if (!route) {
    return (
      <Page title="No such page">
        <Empty>Nothing has this address.</Empty>
      </Page>
    );
  }
  // After an upgrade of the server, only a fresh page knows the names of the scripts.
  if (error || crash) return <ErrorNote error={error ?? crash} retry={() => location.reload()} />;
  return View ? <View params={route.params} query={url.searchParams} /> : <Loading />;
}

function signOut(): void {
  forgetKey();
  location.assign('/');
}

export function App(): VNode {
  const url = new URL(useAddress(), location.origin);
  const [locked, setLocked] = useState(needsSignIn);
  const main = useRef<HTMLElement>(null);
  const firstPath = useRef<string | undefined>(url.pathname);
  useEffect(() => addEventListener(KEY_REFUSED, () => setLocked(true)), []);
  useEffect(() => {
    if (firstPath.current !== url.pathname) main.current?.focus({ preventScroll: true });
    firstPath.current = undefined;
  }, [url.pathname]);
  return (
    <>
      <header class="top">
        <a class="skip" href="#main">
          Skip to the content
        </a>
        <a class="brand" href="/">
          <img src="/portal/icon.svg" alt="" width="24" height="24" />
          slitworks
        </a>
        <nav aria-label="Sections">
          {SECTIONS.map(({ name, href, covers }) => (
            <a href={href} aria-current={covers.test(url.pathname) ? 'page' : undefined}>
              {name}
            </a>
          ))}
          <a href="/docs">API</a>
        </nav>
        <div class="row">
          {apiKey() && (
            <button class="quiet" onClick={signOut}>
              Sign out
            </button>
          )}
          <button class="quiet" onClick={switchTheme} aria-label="Switch between light and dark" title="Light or dark">
            ◐
          </button>
        </div>
      </header>
      <main id="main" ref={main} tabIndex={-1}>
        {locked ? <SignIn onSignedIn={() => setLocked(false)} /> : <CurrentView key={url.pathname} url={url} />}
      </main>
    </>
  );
}
