import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { ErrorNote, useAction } from '../ui/index.js';
import { byteSize, counted, listed } from '../words.js';
import { chosenFiles, droppedFiles } from './dropped-files.js';
import { type Uploaded, uploadFiles, type UploadProgress } from './upload.js';

interface DropZoneProps {
  title: string;
  hint?: string;
  onUploaded(uploaded: Uploaded): void;
}

/** Takes a drop anywhere on the page: a near miss would make the browser leave it. */
export function DropZone(props: DropZoneProps): VNode {
  const { busy, error, run } = useAction();
  const [progress, setProgress] = useState<UploadProgress>();
  const [over, setOver] = useState(false);
  const stop = useRef<AbortController | undefined>(undefined);
  const latest = useRef({ props, start });
  latest.current = { props, start };

  function start(found: File[] | Promise<File[]>): void {
    run(async () => {
      const mine = (stop.current = new AbortController());
      setProgress(undefined);
      try {
        const files = await found;
        if (files.length === 0) throw new Error('That held no files.');
        const uploaded = await uploadFiles(files, mine.signal, setProgress);
        if (uploaded.frames.length > 0) return latest.current.props.onUploaded(uploaded);
        throw new Error(
          `No file could be used. ${listed(uploaded.skipped.map(({ name, why }) => `${name} (${why})`))}`,
        );
      } catch (cause) {
        if (!mine.signal.aborted) throw cause;
      } finally {
        mine.abort();
      }
    });
  }

  useEffect(() => {
    const leave = new AbortController();
    const onDrag = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setOver(event.type === 'dragover');
      if (event.type === 'drop') latest.current.start(droppedFiles(event.dataTransfer));
    };
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, onDrag, { signal: leave.signal });
    return () => {
      leave.abort();
      stop.current?.abort();
    };
  }, []);

  const chooser = (label: string, folder: boolean) => (
    <label class={`button ${folder && props.hint ? 'primary' : ''}`}>
      {label}
      <input
        class="unseen"
        type="file"
        multiple
        ref={(input) => void (input && (input.webkitdirectory = folder))}
        onChange={({ currentTarget }) => {
          start(chosenFiles(currentTarget.files));
          currentTarget.value = '';
        }}
      />
    </label>
  );
  return (
    <section class={`drop-zone ${over ? 'over' : ''} ${props.hint ? 'large' : ''}`}>
      <h2>{busy ? 'Uploading' : props.title}</h2>
      {busy ? (
        <>
          <progress aria-label="Upload" max={progress?.bytes || 1} value={progress?.bytesDone ?? 0} />
          <p class="muted">
            {progress
              ? `${progress.filesDone} of ${counted(progress.files, 'file')}, ${byteSize(progress.bytesDone)} of ${byteSize(progress.bytes)}`
              : 'Listing the files…'}
          </p>
          <button onClick={() => stop.current?.abort()}>Cancel</button>
        </>
      ) : (
        <>
          {props.hint && <p class="muted">{props.hint}</p>}
          <div class="row">
            {chooser('Choose a folder', true)}
            {chooser('Choose files', false)}
          </div>
        </>
      )}
      <ErrorNote error={error} />
    </section>
  );
}
