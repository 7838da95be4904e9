import { FitsError } from '../fits-error.js';
import { decodeLatin1, startsWithText } from '../latin1.js';
import { checkLimit, type Limits } from '../limits.js';
import { CARD_BYTES, padToBlock } from './card.js';
import { Header } from './header.js';
import { parseCards } from './parse-cards.js';
import { describeData, isEndCard, notFits, SIGNATURE_BYTES, startsAsFits } from './structure.js';

/** Bytes after the last HDU are ignored, so a compressed file could expand to any amount of them for nothing. */
const MOST_EXPANDED_TAIL = 16 * 2 ** 20;

/** `doubtful` is readable, but with a sign that more is to come: no padding, no data, or fewer HDUs than NEXTEND. */
export type Wholeness = 'whole' | 'doubtful' | 'partial';

/** Follows the HDUs of a file as its bytes pass, holding one header at most, and throws at a limit. */
export class FitsScanner {
  private readonly card = new Uint8Array(CARD_BYTES);
  private filled = 0;
  private lines: string[] = [];
  private position = 0;
  private dataEnd = 0;
  private hduEnd = 0;
  private inTail = false;
  private hasData = false;
  private promisedExtensions = 0;
  private readonly counts = { hdus: 0, cards: 0, pixels: 0 };

  constructor(
    private readonly limits: Limits,
    private readonly source: { expanded: boolean } = { expanded: false },
  ) {}

  push(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length;) {
      const toSkip = this.inTail ? Infinity : this.hduEnd - this.position;
      const count = Math.min(chunk.length - at, toSkip > 0 ? toSkip : CARD_BYTES - this.filled);
      this.position += count;
      if (toSkip <= 0) this.takeCardBytes(chunk.subarray(at, at + count));
      at += count;
    }
    checkLimit(this.position, this.limits.fileBytes, 'bytes');
    if (this.inTail && this.source.expanded && this.position - this.hduEnd > MOST_EXPANDED_TAIL) {
      const message = `The compressed data expand past the limit of ${MOST_EXPANDED_TAIL} bytes after the last HDU.`;
      throw new FitsError('limit', message);
    }
  }

  /** Of the bytes so far. */
  get wholeness(): Wholeness {
    const { hdus } = this.counts;
    if (hdus === 0 || this.position < this.dataEnd || this.filled > 0 || this.lines.length > 0) return 'partial';
    return this.position === this.hduEnd && this.hasData && hdus > this.promisedExtensions ? 'whole' : 'doubtful';
  }

  private takeCardBytes(bytes: Uint8Array): void {
    this.card.set(bytes, this.filled);
    this.filled += bytes.length;
    if (this.lines.length === 0) this.checkHeaderStart(this.card.subarray(0, this.filled));
    if (this.filled < CARD_BYTES) return;
    this.filled = 0;
    const line = decodeLatin1(this.card);
    if (isEndCard(line)) return this.endHeader();
    checkLimit(++this.counts.cards, this.limits.cards, 'header cards');
    this.lines.push(line);
  }

  private checkHeaderStart(start: Uint8Array): void {
    if (this.counts.hdus === 0) {
      if (start.length >= SIGNATURE_BYTES && !startsAsFits(start)) throw notFits();
    } else if (!startsWithText(start, 'XTENSION'.slice(0, start.length))) {
      this.inTail = true;
      this.filled = 0;
    } else if (start.length >= 'XTENSION'.length) checkLimit(this.counts.hdus, this.limits.extensions, 'extensions');
  }

  private endHeader(): void {
    const header = new Header(parseCards(this.lines).cards);
    const { byteLength, pixels } = describeData(header, this.counts.hdus);
    checkLimit((this.counts.pixels += pixels), this.limits.pixels, 'pixels');
    const end = padToBlock(this.position) + byteLength;
    checkLimit(end, this.limits.fileBytes, 'bytes');
    if (this.counts.hdus++ === 0) this.promisedExtensions = header.number('NEXTEND') ?? 0;
    this.dataEnd = byteLength > 0 ? end : this.position;
    this.hduEnd = padToBlock(end);
    this.hasData ||= byteLength > 0;
    this.lines = [];
  }
}
