import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from './load.js';

export interface Action {
  busy: boolean;
  error?: unknown;
  run(work: () => Promise<unknown>): void;
}

/** The state of something that the user starts. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false });
  const run = (work: () => Promise<unknown>) => {
    if (state.busy) return;
    setState({ busy: true });
    work().then(
      () => setState({ busy: false }),
      (error: unknown) => setState({ busy: false, error }),
    );
  };
  return { ...state, run };
}

interface ActionButtonProps {
  action: () => Promise<unknown>;
  children: ComponentChildren;
  class?: string;
  label?: string;
  disabled?: boolean;
}

/** A button that shows that it is busy, and why it failed. */
export function ActionButton({ action, children, label, ...rest }: ActionButtonProps): VNode {
  const { busy, error, run } = useAction();
  return (
    <>
      <button type="button" aria-busy={busy} aria-label={label} onClick={() => run(action)} {...rest}>
        {children}
      </button>
      {error !== undefined && (
        <span class="error-text" role="alert">
          {messageOf(error)}
        </span>
      )}
    </>
  );
}
