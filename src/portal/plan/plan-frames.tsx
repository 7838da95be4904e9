import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { groupBy } from '../../numeric/group-by.js';
import { FRAME_KINDS } from '../../instruments/facts.js';
import { planIds } from '../../service/plan-ids.js';
import type { Schemas } from '../api.js';
import { Thumbnail } from '../catalog/previews.js';
import type { Values } from '../forms/schema-form.js';
import { Section, Table } from '../ui/index.js';
import { counted, setupName, shown } from '../words.js';
import type { DraftFrame } from './drafts.js';
import { FrameFacts } from './frame-facts.js';

type PlannedFrame = Schemas['Plan']['frames'][number];

interface PlanFramesProps {
  frames: DraftFrame[];
  planned: readonly PlannedFrame[];
  onChange(frames: DraftFrame[]): void;
}

interface FrameRowProps {
  frame: DraftFrame;
  planned?: PlannedFrame;
  onChange(frame: DraftFrame): void;
  onEdit(): void;
}

function FrameRow({ frame, planned, onChange, onEdit }: FrameRowProps): VNode {
  const name = frame.name ?? planned?.name ?? frame.id;
  const { kind: statedKind, ...facts } = frame.overrides ?? {};
  return (
    <tr>
      <td class="fit">
        <Thumbnail id={frame.id} name={name} kind={planned?.kind ?? 'unknown'} />
      </td>
      <td class="name lead">
        <a href={`/frames/${frame.id}`}>{name}</a>
        <div class="muted">{planned?.target}</div>
      </td>
      <td class="fit">
        <select
          aria-label={`Kind of ${name}`}
          class={statedKind ? 'stated kind' : 'kind'}
          value={frame.leftOut ? 'out' : String(statedKind ?? '')}
          onChange={({ currentTarget: { value } }) =>
            onChange(
              value === 'out'
                ? { ...frame, name, leftOut: true }
                : { ...frame, leftOut: false, overrides: value ? { ...facts, kind: value } : facts },
            )
          }
        >
          <option value="">{planned && !statedKind ? `${planned.kind} (auto)` : 'automatic'}</option>
          {FRAME_KINDS.map((kind) => (
            <option value={kind}>{kind}</option>
          ))}
          <option value="out">leave out</option>
        </select>
      </td>
      <td class="muted wide">
        {planned?.why}{' '}
        {Object.entries(facts).map(([fact, value]) => (
          <span class="badge running">{`${fact} ${shown(value)}`}</span>
        ))}
      </td>
      <td class="fit">
        <button class="small" aria-label={`Correct the facts of ${name}`} onClick={onEdit}>
          Facts…
        </button>
      </td>
    </tr>
  );
}

/** Gives a frame the same changes that turned `before` into `after`. */
function withChanges(frame: DraftFrame, before: Values, after: Values): DraftFrame {
  const changed = Object.keys({ ...before, ...after }).filter((fact) => before[fact] !== after[fact]);
  const entries = Object.entries({
    ...frame.overrides,
    ...Object.fromEntries(changed.map((fact) => [fact, after[fact]])),
  });
  return { ...frame, overrides: Object.fromEntries(entries.filter(([, value]) => value !== undefined)) };
}

/** The frames by set-up. */
export function PlanFrames({ frames, planned, onChange }: PlanFramesProps): VNode {
  const [edited, setEdited] = useState<number>();
  const byId = new Map(planned.map((frame) => [frame.id, frame]));
  const ids = planIds(frames.map(({ id }) => id));
  const rows = frames.map((frame, index) => ({
    frame,
    index,
    planned: frame.leftOut ? undefined : byId.get(ids[index]),
  }));
  const setups = groupBy(rows, (row) => (row.frame.leftOut ? 'Left out' : (row.planned?.setup ?? 'No set-up')));
  const editing = edited === undefined ? undefined : rows[edited];
  const stated = editing?.frame.overrides ?? {};
  return (
    <Section title="Frames by set-up">
      {setups.map(([setup, members]) => (
        <details key={setup} open class="entry">
          <summary>
            <strong>{setupName(setup)}</strong>{' '}
            <span class="muted">
              {groupBy(members, (row) => row.planned?.kind ?? 'frame')
                .map(([kind, { length }]) => (kind === 'frame' ? counted(length, kind) : `${length} ${kind}`))
                .join(' · ')}
            </span>
          </summary>
          <Table label={setup} headings={['Preview', 'File and target', 'Kind', 'Why', 'Correct']} cards>
            {members.map(({ index, ...row }) => (
              <FrameRow
                key={index}
                {...row}
                onChange={(frame) => onChange(frames.with(index, frame))}
                onEdit={() => setEdited(index)}
              />
            ))}
          </Table>
        </details>
      ))}
      {editing && (
        <FrameFacts
          name={editing.frame.name ?? editing.planned?.name ?? editing.frame.id}
          stated={stated}
          onApply={(values, everywhere) =>
            onChange(
              frames.map((frame) =>
                everywhere || frame === editing.frame ? withChanges(frame, stated, values) : frame,
              ),
            )
          }
          onClose={() => setEdited(undefined)}
        />
      )}
    </Section>
  );
}
