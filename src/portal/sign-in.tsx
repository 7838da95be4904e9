import type { VNode } from 'preact';
import { createClient } from '../client/index.js';
import { keepKey } from './session.js';
import { ErrorNote, Page, useAction } from './ui/index.js';

export function SignIn({ onSignedIn }: { onSignedIn: () => void }): VNode {
  const { busy, error, run } = useAction();
  async function signIn(fields: FormData): Promise<void> {
    const apiKey = String(fields.get('key')).trim();
    if (!/^[!-~]+$/.test(apiKey)) throw new Error('That is not an API key. A key begins with slw_ and has no spaces.');
    await createClient(location.origin, { apiKey }).GET('/v1/project');
    keepKey(apiKey, fields.has('remember'));
    onSignedIn();
  }
  return (
    <form
      class="panel stack sign-in"
      onSubmit={(event) => {
        event.preventDefault();
        const fields = new FormData(event.currentTarget);
        run(() => signIn(fields));
      }}
    >
      <Page title="Sign in" subtitle="This server asks for an API key." />
      <label class="field">
        API key
        <input name="key" type="password" autocomplete="current-password" required autofocus />
      </label>
      <label>
        <input name="remember" type="checkbox" /> Remember it in this browser
      </label>
      <ErrorNote error={error} />
      <button class="primary" aria-busy={busy}>
        Sign in
      </button>
      <p class="muted">
        The operator makes one with <code>slitworks keys create --project NAME</code>.
      </p>
    </form>
  );
}
