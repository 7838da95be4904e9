import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { ServiceError } from '../../client/index.js';

export interface Load<Data> {
  /** The last result. It stays while the next one loads. */
  data?: Data;
  error?: unknown;
  loading: boolean;
  reload(): void;
}

export function useLoad<Data>(load: (signal: AbortSignal) => Promise<Data>, deps: readonly unknown[]): Load<Data> {
  const [state, setState] = useState<Omit<Load<Data>, 'reload'>>({ loading: true });
  const [attempt, setAttempt] = useState(0);
  useEffect(() => {
    const stop = new AbortController();
    setState(({ data }) => ({ data, loading: true }));
    load(stop.signal).then(
      (data) => stop.signal.aborted || setState({ data, loading: false }),
      (error: unknown) => stop.signal.aborted || setState({ error, loading: false }),
    );
    return () => stop.abort();
  }, [...deps, attempt]);
  return { ...state, reload: () => setAttempt((count) => count + 1) };
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function ErrorNote({ error, retry }: { error: unknown; retry?: () => void }): VNode | null {
  if (!error) return null;
  const message = messageOf(error);
  const details = error instanceof ServiceError ? (error.problem.errors ?? []) : [];
  return (
    <div class="note refused" role="alert">
      <p>{message}</p>
      {details.map(({ detail }) => !message.includes(detail) && <p>{detail}</p>)}
      {retry && <button onClick={retry}>Try again</button>}
    </div>
  );
}

export function Loading({ children = 'Loading…' }: { children?: ComponentChildren }): VNode {
  return (
    <p class="loading" role="status">
      {children}
    </p>
  );
}

export function Loaded<Data>(props: { state: Load<Data>; children: (data: Data) => ComponentChildren }): VNode {
  const { data, error, reload } = props.state;
  if (error) return <ErrorNote error={error} retry={reload} />;
  return data === undefined ? <Loading /> : <>{props.children(data)}</>;
}
