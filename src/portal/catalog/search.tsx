import type { ComponentChildren, VNode } from 'preact';
import { navigate } from '../router.js';

/** Puts its filled fields into the address, from which the view reads them. */
export function SearchForm({ query, children }: { query: URLSearchParams; children: ComponentChildren }): VNode {
  return (
    <form
      key={query.toString()}
      class="panel search"
      role="search"
      onSubmit={(event) => {
        event.preventDefault();
        const fields = [...new FormData(event.currentTarget)].map(([name, value]) => [name, String(value).trim()]);
        const search = new URLSearchParams(fields.filter(([, value]) => value));
        navigate(location.pathname + (search.size > 0 ? `?${search}` : ''));
      }}
    >
      {children}
      <div class="row">
        <button class="primary">Search</button>
        {query.size > 0 && <a href={location.pathname}>Clear</a>}
      </div>
    </form>
  );
}

interface SearchFieldProps {
  query: URLSearchParams;
  name: string;
  label: string;
  placeholder?: string;
  choices?: readonly string[];
}

export function SearchField({ query, name, label, placeholder, choices }: SearchFieldProps): VNode {
  const value = query.get(name) ?? '';
  return (
    <label class="field">
      {label}
      {choices ? (
        <select name={name}>
          {['', ...choices].map((choice) => (
            <option value={choice} selected={choice === value}>
              {choice || 'any'}
            </option>
          ))}
        </select>
      ) : (
        <input name={name} defaultValue={value} placeholder={placeholder} />
      )}
    </label>
  );
}

/** The query of an address as the API takes it. The server checks it. */
export function apiQuery(query: URLSearchParams): Record<string, string[]> {
  return Object.fromEntries([...query.keys()].map((name) => [name, query.getAll(name)]));
}

export function Pager({ query, next }: { query: URLSearchParams; next: string | null }): VNode | null {
  const page = (cursor?: string) => {
    const search = new URLSearchParams(query);
    search.delete('cursor');
    if (cursor) search.set('cursor', cursor);
    return `${location.pathname}?${search}`;
  };
  if (!next && !query.has('cursor')) return null;
  return (
    <div class="row">
      {query.has('cursor') && (
        <a class="button" href={page()}>
          Newest
        </a>
      )}
      {next && (
        <a class="button" href={page(next)}>
          Older
        </a>
      )}
    </div>
  );
}
