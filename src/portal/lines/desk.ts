import { nearest, type LocatedLine, type PredictedLine } from '../../spectro/wavelength/locate/index.js';
import type { PlotWindow } from '../plot/window.js';
import { NO_PREDICTION, runCommand } from './commands.js';
import type { Locator } from './locator.js';
import { spanOf, WINDOW_KEYS, windowChange, type Point, type Viewport } from './window-keys.js';

export const DISPLAYS = {
  a: ['observed', 'predicted', 'located'],
  p: ['observed', 'predicted'],
  l: ['observed', 'located'],
  b: ['predicted', 'located'],
} as const;

/** What a key asks of the page. */
export type Request = 'command' | 'wavelength' | 'save';

type Answer = Request | undefined;

/** The cursor, the window and the keys, over a locator. It knows nothing of the page. */
export class Desk {
  display: keyof typeof DISPLAYS = 'a';
  viewport: Viewport = {};
  /** The spans that were last drawn. */
  shown: Required<PlotWindow> = { x: [0, 1], y: [0, 1] };
  cursor: Point;
  /** The pixel of the feature that is to be named. */
  feature?: number;
  message = '';
  /** Takes the next key, within a command of several. */
  private pending?: (key: string) => Answer;

  constructor(readonly locator: Locator) {
    this.cursor = { x: locator.middle, y: 0 };
  }

  /** False if the key means nothing here. */
  press(key: string): Request | boolean {
    const { pending } = this;
    const action = pending ? () => pending(key) : this.actions[key];
    if (key === ',' || key === '.') this.step(key === '.' ? 1 : -1);
    else if (key === 'Escape') [this.pending, this.feature, this.message] = [undefined, undefined, ''];
    else if (!action || (pending && key.length > 1)) return false;
    else {
      this.pending = undefined;
      return action() ?? true;
    }
    return true;
  }

  /** A click or a tap picks a feature, or the line for it while `i` waits for one. */
  click(point: Point): Request | boolean {
    this.cursor = point;
    if (this.pending) return this.press('i');
    this.select();
    return true;
  }

  name(wavelength: number): void {
    if (this.feature === undefined) return;
    this.locator.name(this.feature, wavelength);
    this.message = `The feature at pixel ${this.feature.toFixed(2)} is named ${wavelength}.`;
    this.feature = this.pending = undefined;
  }

  private readonly actions: Record<string, (() => Answer) | undefined> = {
    ' ': () => this.say(`wave=${this.waveText(this.cursor.x)} pixel=${this.cursor.x.toFixed(2)}`),
    ':': () => 'command',
    a: () => void (this.display = 'a'),
    b: () => void (this.display = 'b'),
    d: () => this.toggle(),
    g: () => this.describe(this.nearestLine()),
    i: () => this.identify(),
    l: () => void (this.display = 'l'),
    n: () => this.accept(),
    p: () => void (this.display = 'p'),
    q: () => this.accept(),
    r: () => this.say(''),
    s: () => 'save',
    w: () => this.ask(`Window: ${WINDOW_KEYS}`, (key) => this.window(key)),
    x: () => this.say(this.locator.setZeroPoint() ? runCommand(this.locator, 'offset') : NO_PREDICTION),
  };

  private say(message: string): undefined {
    this.message = message;
  }

  private ask(message: string, then: Desk['pending']): undefined {
    [this.message, this.pending] = [message, then];
  }

  private waveText(pixel: number): string {
    return this.locator.wavelengthAt(pixel)?.toFixed(3) ?? 'unknown';
  }

  private nearestLine(among: (line: LocatedLine) => boolean = () => true): LocatedLine | undefined {
    return nearest(this.locator.location.located.filter(among), ({ pixel }) => pixel - this.cursor.x);
  }

  private describe(line?: LocatedLine): undefined {
    if (!line) return this.say('No line is located.');
    const { wavelength, pixel, species, status, residualPixels } = line;
    const details = `${species}, ${status}, residual ${residualPixels.toFixed(3)} pixel`;
    this.say(
      `line ${wavelength.toFixed(3)} located at pixel ${pixel.toFixed(2)} wavelength ${this.waveText(pixel)} (${details})`,
    );
  }

  private toggle(): undefined {
    const line = this.nearestLine(({ status }) => status !== 'nearby');
    if (line) this.locator.toggle(line);
    const done = line?.status === 'removed' ? 'put back' : 'removed';
    this.say(line ? `line ${line.wavelength.toFixed(3)} ${done}` : 'No line is in the fit.');
  }

  private select(): void {
    // Of the features that the screen cannot part, the tallest is the one that was meant.
    const { location, spectrum } = this.locator;
    const reach = (this.shown.x[1] - this.shown.x[0]) / 250;
    const heightAt = (pixel: number) => spectrum.flux[Math.round(pixel - spectrum.start)];
    const close = location.features.filter((pixel) => Math.abs(pixel - this.cursor.x) < reach);
    this.feature =
      location.features.find((pixel) => pixel === this.cursor.x) ??
      close.sort((a, b) => heightAt(b) - heightAt(a)).at(0) ??
      nearest(location.features, (pixel) => pixel - this.cursor.x);
    this.say(this.feature === undefined ? 'The arc shows no feature.' : `Feature at pixel ${this.feature.toFixed(2)}.`);
  }

  private step(side: number): void {
    const ahead = this.locator.location.features.filter((pixel) => side * (pixel - this.cursor.x) > 0);
    this.cursor = { ...this.cursor, x: nearest(ahead, (pixel) => pixel - this.cursor.x) ?? this.cursor.x };
    if (!this.pending) this.select();
  }

  /** The lists are dense with faint lines, so a strong one counts as nearer. */
  private predictedLine(): PredictedLine | undefined {
    const blur = (this.shown.x[1] - this.shown.x[0]) / 500;
    const distance = (line: PredictedLine) =>
      (Math.abs(line.predictedPixel - this.cursor.x) + blur) / Math.sqrt(line.strength);
    return nearest(this.locator.location.predicted, distance);
  }

  private identify(): undefined {
    const again = (then: () => Answer) => (key: string) => (key === 'i' ? then() : this.say('Nothing was identified.'));
    const pickLine = again((): undefined => {
      const line = this.predictedLine();
      if (line) this.name(line.wavelength);
    });
    const pickFeature = again(() => {
      this.select();
      if (this.locator.location.predicted.length === 0) return 'wavelength';
      return this.ask('Select line associated with feature', pickLine);
    });
    this.ask('Select observed feature to identify', pickFeature);
  }

  private window(key: string): undefined {
    const corner = this.cursor;
    const change = (by?: Viewport): undefined => {
      this.viewport = { ...this.viewport, ...by };
      this.say(by ? '' : `"${key}" is no window key.`);
    };
    if (key !== 'e') return change(windowChange(key, this.viewport, this.shown, this.cursor));
    this.ask('Move to the opposite corner and press e again.', () =>
      change({ x: spanOf(corner.x, this.cursor.x), y: spanOf(corner.y, this.cursor.y) }),
    );
  }

  private accept(): Answer {
    if (this.locator.isLast) return 'save';
    const { spectrum, location } = this.locator;
    this.say(`Slit ${spectrum.slit} ${location.solution ? 'is accepted' : 'is left without a solution'}.`);
    this.locator.next();
    [this.viewport, this.feature] = [{}, undefined];
    return undefined;
  }
}
