import { type Card, CARD_BYTES, type CardValue, isCommentaryKey, normaliseKey, parseNumber } from './card.js';
import { parseCards } from './parse-cards.js';

export type HeaderEntry = readonly [key: string, value: CardValue | undefined, comment?: string];

/** The cards of one HDU, in order. Keys are matched in any case, and where one is repeated the first counts. */
export class Header {
  private list: Card[] = [];
  private readonly firstCards = new Map<string, Card>();

  constructor(
    cards: Iterable<Card> = [],
    /** What was irregular in the cards, and was read all the same. */
    readonly warnings: string[] = [],
  ) {
    for (const card of cards) this.append(card);
  }

  static from(values: Record<string, CardValue | undefined> | readonly HeaderEntry[]): Header {
    const entries: readonly HeaderEntry[] = Array.isArray(values) ? values : Object.entries(values);
    const header = new Header();
    for (const [key, value, comment] of entries) header.set(key, value, comment);
    return header;
  }

  /** Reads cards up to END, one on each line or 80 characters each. */
  static parse(text: string): Header {
    const lines = /[\r\n]/.test(text)
      ? text.split(/\r\n?|\n/)
      : (text.match(new RegExp(`.{1,${CARD_BYTES}}`, 'gs')) ?? []);
    const end = lines.findIndex((line) => line.trimEnd() === 'END');
    const { cards, warnings } = parseCards(end < 0 ? lines : lines.slice(0, end));
    return new Header(cards, warnings);
  }

  get cards(): readonly Card[] {
    return this.list;
  }

  card(key: string): Card | undefined {
    return this.firstCards.get(key) ?? this.firstCards.get(normaliseKey(key));
  }

  has(key: string): boolean {
    return this.card(key) !== undefined;
  }

  get(key: string): CardValue | undefined {
    return this.card(key)?.value;
  }

  string(key: string): string | undefined {
    const value = this.get(key);
    return typeof value === 'string' ? value : undefined;
  }

  /** Also takes a number in quotes. */
  number(key: string): number | undefined {
    const value = this.get(key);
    if (typeof value === 'string') return parseNumber(value);
    return typeof value === 'number' ? value : undefined;
  }

  boolean(key: string): boolean | undefined {
    const value = this.get(key);
    return typeof value === 'boolean' ? value : undefined;
  }

  /** Every value of a repeated key, or every line of COMMENT or HISTORY. */
  getAll(key: string): CardValue[] {
    const wanted = normaliseKey(key);
    return this.list.flatMap((card) =>
      card.key === wanted ? ((card.commentary ? card.comment : card.value) ?? []) : [],
    );
  }

  /** Each key once, without commentary. */
  keys(): string[] {
    return [...this.firstCards.keys()];
  }

  /** Replaces the key in place, or appends it. FITS cannot hold undefined, NaN or infinity: they leave no card. */
  set(key: string, value: CardValue | undefined, comment?: string): this {
    if (value === undefined || (typeof value === 'number' && !Number.isFinite(value))) return this.delete(key);
    const name = normaliseKey(key);
    if (isCommentaryKey(name)) return this.append({ key: name, comment: String(value), commentary: true });
    const old = this.firstCards.get(name);
    const card = { key: name, value, comment: comment ?? old?.comment };
    if (!old) return this.append(card);
    this.list = this.list.filter((each) => each === old || each.key !== name);
    this.list[this.list.indexOf(old)] = card;
    this.firstCards.set(name, card);
    return this;
  }

  delete(key: string): this {
    const name = normaliseKey(key);
    this.list = this.list.filter((card) => card.key !== name);
    this.firstCards.delete(name);
    return this;
  }

  addComment(text: string): this {
    return this.set('COMMENT', text);
  }

  addHistory(text: string): this {
    return this.set('HISTORY', text);
  }

  clone(): Header {
    return new Header(this.list, [...this.warnings]);
  }

  toJSON(): Record<string, CardValue> {
    return Object.fromEntries(
      [...this.firstCards].flatMap(([key, { value }]) => (value === undefined ? [] : [[key, value]])),
    );
  }

  private append(card: Card): this {
    this.list.push(card);
    if (!card.commentary && !this.firstCards.has(card.key)) this.firstCards.set(card.key, card);
    return this;
  }
}
