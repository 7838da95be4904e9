import { useEffect, useState } from 'preact/hooks';
import { followEvents, type ProgressEvent } from '../../client/index.js';
import { hasEnded } from '../../client/waiting.js';
import { client, type Schemas } from '../api.js';

type Subject = Pick<Schemas['Job'], 'id' | 'status'>;

/** The latest event of a job, or of a reduction and its jobs, by id. `reload` is called whenever one of them ends. */
export function useLive(
  type: 'job' | 'reduction',
  subject: Subject,
  reload: () => void,
): Record<string, ProgressEvent | undefined> {
  const [latest, setLatest] = useState<Record<string, ProgressEvent>>({});
  const ended = hasEnded(subject.status);
  useEffect(() => {
    if (ended) return undefined;
    const stop = new AbortController();
    let timer: number | undefined;
    // Steps end in bursts.
    const reloadSoon = () => {
      timer ??= window.setTimeout(() => {
        timer = undefined;
        if (!stop.signal.aborted) reload();
      }, 250);
    };
    async function follow(): Promise<void> {
      for await (const event of followEvents(client, type, subject.id, { signal: stop.signal })) {
        setLatest((known) => ({ ...known, [event.id]: event }));
        if (hasEnded(event.status)) reloadSoon();
      }
    }
    // If the events are lost, loading again shows why.
    follow().then(reloadSoon, reloadSoon);
    return () => stop.abort();
  }, [subject.id, ended]);
  return ended ? {} : latest;
}
