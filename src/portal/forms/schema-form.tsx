import type { VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { describeValues, type ParameterSchema, valueOfText } from '../../recipes/parameter-schema.js';

export type Values = Record<string, unknown>;
export type Fields = Record<string, ParameterSchema & { title?: string }>;

export const fieldsOf = (schema: unknown): Fields => (schema as { properties?: Fields }).properties ?? {};

function choicesOf({ type, enum: listed, anyOf }: ParameterSchema): unknown[] | undefined {
  if (type === 'boolean') return [true, false];
  return listed ?? (anyOf?.every((choice) => choice.const !== undefined) ? anyOf.map((each) => each.const) : undefined);
}

function textOf(value: unknown): string {
  if (value === undefined) return '';
  const plain = Array.isArray(value) && value.length > 0 && value.every((item) => typeof item === 'number');
  return plain ? value.join(', ') : typeof value === 'object' ? JSON.stringify(value) : String(value);
}

interface FieldProps {
  name: string;
  schema: Fields[string];
  value: unknown;
  onChange(value: unknown): void;
}

function Field({ name, schema, value, onChange }: FieldProps): VNode {
  const id = useId();
  // What is being typed must outlast a redraw.
  const [typed, setTyped] = useState<string>();
  const choices = choicesOf(schema);
  const unset = schema.default === undefined ? 'automatic' : textOf(schema.default);
  const shared = { id, 'aria-describedby': `${id}-help`, class: value === undefined ? undefined : 'stated' };
  return (
    <div class="field">
      <label for={id}>{schema.title ?? name}</label>
      {choices ? (
        <select
          {...shared}
          value={textOf(value)}
          onChange={({ currentTarget }) => onChange(choices.find((choice) => textOf(choice) === currentTarget.value))}
        >
          <option value="">{schema.default === undefined ? unset : `default (${unset})`}</option>
          {choices.map((choice) => (
            <option value={textOf(choice)}>{textOf(choice)}</option>
          ))}
        </select>
      ) : (
        <input
          {...shared}
          value={typed ?? textOf(value)}
          placeholder={unset}
          spellcheck={false}
          onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          onChange={({ currentTarget }) => {
            const text = currentTarget.value.trim();
            setTyped(undefined);
            onChange(text === '' ? undefined : valueOfText(text, schema));
          }}
        />
      )}
      <small id={`${id}-help`} class="muted">
        {schema.description} {!choices && schema.type !== 'string' && `Takes ${describeValues(schema)}.`}
      </small>
    </div>
  );
}

interface SchemaFormProps {
  fields: Fields;
  /** Only what the user has set. */
  values: Values;
  /** Goes before each field's name in `values`. */
  prefix?: string;
  onChange(values: Values): void;
}

/** A field for each property of a JSON Schema. The server checks the values. */
export function SchemaForm({ fields, values, prefix = '', onChange }: SchemaFormProps): VNode {
  const set = (name: string, value: unknown) =>
    onChange(Object.fromEntries(Object.entries({ ...values, [name]: value }).filter(([, kept]) => kept !== undefined)));
  return (
    <div class="fields">
      {Object.entries(fields).map(([name, schema]) => (
        <Field
          key={name}
          name={name}
          schema={schema}
          value={values[prefix + name]}
          onChange={(value) => set(prefix + name, value)}
        />
      ))}
    </div>
  );
}
