/** A place in an element, as shares of its width from the left and of its height from the bottom. */
export interface Place {
  x: number;
  y: number;
}

/** What a drag does, where it does not pan. */
export interface Drag {
  move(place: Place): void;
  end(place: Place): void;
}

export interface Gestures {
  /** A factor below 1 zooms in. */
  zoom(factor: number, about: Place, vertical: boolean): void;
  /** Moves the window by these shares of its size. */
  pan(by: Place): void;
  reset(): void;
  hover(place: Place | undefined): void;
  click(place: Place, event: PointerEvent): void;
  grab(place: Place, event: PointerEvent): Drag | undefined;
}

/** Pixels that a pointer may slip in a click. */
const SLIP = 4;
const KEY_PANS: Record<string, Place | undefined> = {
  ArrowLeft: { x: -0.15, y: 0 },
  ArrowRight: { x: 0.15, y: 0 },
  ArrowUp: { x: 0, y: 0.15 },
  ArrowDown: { x: 0, y: -0.15 },
};
const KEY_ZOOMS: Record<string, number | undefined> = { '+': 0.7, '=': 0.7, '-': 1 / 0.7 };

/** Arrows pan, + and - zoom (with Alt, vertically), and Home shows everything. */
export function navigateByKey(event: KeyboardEvent, gestures: Gestures): void {
  if (event.defaultPrevented || event.ctrlKey || event.metaKey) return;
  const [pan, zoom] = [KEY_PANS[event.key], KEY_ZOOMS[event.key]];
  if (pan && !event.altKey) gestures.pan(pan);
  else if (zoom) gestures.zoom(zoom, { x: 0.5, y: 0.5 }, event.altKey);
  else if (event.key === 'Home') gestures.reset();
  else return;
  event.preventDefault();
}

/** Turns the wheel, drags, pinches and clicks on an element into gestures. The listeners go with the element. */
export function watchPointers(element: HTMLElement, gestures: () => Gestures): void {
  const pointers = new Map<number, PointerEvent>();
  let drag: Drag | undefined;
  let travelled = 0;
  const placeOf = ({ clientX, clientY }: { clientX: number; clientY: number }): Place => {
    const { left, bottom, width, height } = element.getBoundingClientRect();
    return { x: (clientX - left) / width, y: (bottom - clientY) / height };
  };
  const apart = (a: PointerEvent, b: PointerEvent) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);

  element.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      const pixels = (event.deltaY || event.deltaX) * (event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : 30);
      gestures().zoom(Math.exp(Math.max(-1, Math.min(1, pixels / 400))), placeOf(event), event.shiftKey);
    },
    { passive: false },
  );
  element.addEventListener('dblclick', () => gestures().reset());
  element.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
    if (pointers.size > 1) return;
    travelled = 0;
    gestures().hover(placeOf(event));
    drag = gestures().grab(placeOf(event), event);
  });
  element.addEventListener('pointermove', (event) => {
    const [before, place] = [pointers.get(event.pointerId), placeOf(event)];
    if (!before) return gestures().hover(place);
    travelled += apart(before, event);
    pointers.set(event.pointerId, event);
    const other = [...pointers.values()].find(({ pointerId }) => pointerId !== event.pointerId);
    if (travelled <= SLIP) return;
    if (drag) drag.move(place);
    else if (other) gestures().zoom((apart(before, other) + 1) / (apart(event, other) + 1), placeOf(other), false);
    else gestures().pan({ x: placeOf(before).x - place.x, y: placeOf(before).y - place.y });
  });
  const release = (event: PointerEvent) => {
    if (!pointers.delete(event.pointerId) || pointers.size > 0) return;
    if (travelled > SLIP) drag?.end(placeOf(event));
    else if (event.type === 'pointerup') gestures().click(placeOf(event), event);
    drag = undefined;
  };
  element.addEventListener('pointerup', release);
  element.addEventListener('pointercancel', release);
  element.addEventListener('pointerleave', (event) => event.pointerType === 'mouse' && gestures().hover(undefined));
}
