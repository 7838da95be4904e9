/** Text that is already markup. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Fragment = Html | string | number | undefined | readonly Fragment[];

function render(fragment: Fragment): string {
  if (fragment instanceof Html) return fragment.markup;
  if (Array.isArray(fragment)) return fragment.map(render).join('');
  return String(fragment ?? '').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template in which every value is escaped, unless it is itself such a template. */
export function html(parts: TemplateStringsArray, ...values: Fragment[]): Html {
  return new Html(parts.map((part, index) => part + render(values[index])).join(''));
}
