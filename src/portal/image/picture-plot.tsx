import type { VNode } from 'preact';
import { useCallback, useEffect, useMemo, useState } from 'preact/hooks';
import { Plot, type PlotCanvas, type PlotPoint, type PlotProps, type Span } from '../plot/index.js';
import { flagWords, short } from '../spectrum/read-out.js';
import { courseOf, drawGeometry, type Geometry, INK, positionAt } from './geometry.js';
import type { OpenImage, Picture } from './open-image.js';
import { gripAt, type Region } from './regions.js';
import { greyLevels, type STRETCHES } from './stretch.js';

export interface Editing {
  regions: readonly Region[];
  /** Absent where the frame cannot be extracted again. */
  change?(regions: Region[]): void;
  /** The next drag draws a region of this kind. */
  drawing?: Region['kind'];
  drawn(): void;
}

/** Draws or moves a region. `along` is a point's position, for a region if one is given. */
export function dragRegion(
  { regions, change, drawing, drawn }: Editing,
  start: PlotPoint,
  reach: number,
  along: (point: PlotPoint, region?: Region) => number,
): ReturnType<NonNullable<PlotProps['onGrab']>> {
  if (!change) return undefined;
  if (drawing) {
    return (to, ended) => {
      const [low, high] = [along(start), along(to)].sort((a, b) => a - b);
      change([...regions, { kind: drawing, low, high: Math.max(high, low + 1) }]);
      if (ended) drawn();
    };
  }
  const grip = gripAt(regions, (region) => along(start, region), reach);
  return (
    grip &&
    ((to) =>
      change(regions.with(grip.index, grip.moved(along(to, regions[grip.index]) - along(start, regions[grip.index])))))
  );
}

interface PicturePlotProps extends Pick<PlotProps, 'window' | 'onWindow'> {
  picture: Picture;
  label: string;
  limits: Span;
  stretch: keyof typeof STRETCHES;
  inverted: boolean;
  /** Absent for a raw frame. */
  image?: OpenImage;
  outlines: boolean;
  editing: Editing;
}

const NO_SERIES: PlotProps['series'] = [];
const NO_GEOMETRY: Geometry = { slits: [], traces: [], offset: 0 };
/** A pointer that only passes over a row does not fetch it. */
const REST_MS = 80;

function PixelReadOut({ picture, image, x, y }: Pick<PicturePlotProps, 'picture' | 'image'> & PlotPoint): VNode {
  const [more, setMore] = useState({ x: -1, y: -1, words: [] as string[] });
  useEffect(() => {
    let current = true;
    const ask = async () => {
      const { wave = NaN, flags = 0 } = (await image?.details?.(x, y)) ?? {};
      return [...(wave > 0 ? [`${wave.toFixed(2)} Å in air`] : []), ...flagWords(flags)];
    };
    const show = (words: string[]) => current && setMore({ x, y, words });
    const timer = setTimeout(() => ask().then(show, () => show(['the wavelength could not be fetched'])), REST_MS);
    return () => {
      current = false;
      clearTimeout(timer);
    };
  }, [image, x, y]);
  const value = `${short(picture.data[y * picture.width + x])} ${picture.unit ?? ''}`.trim();
  const words = more.x === x && more.y === y ? more.words : [];
  return <>{[`x ${x}`, `y ${y + (image?.geometry.offset ?? 0)}`, value, ...words].join('  ·  ')}</>;
}

export function PicturePlot({
  picture,
  limits,
  stretch,
  inverted,
  image,
  outlines,
  editing,
  ...plot
}: PicturePlotProps): VNode {
  const { width, height } = picture;
  const geometry = image?.geometry ?? NO_GEOMETRY;
  const { offset } = geometry;
  const outlined = outlines && geometry.slits.length > 0;
  const [cursor, setCursor] = useState<PlotPoint>();
  const bitmap = useMemo(() => {
    const canvas = Object.assign(document.createElement('canvas'), { width, height });
    canvas.getContext('2d')?.putImageData(new ImageData(greyLevels(picture, limits, stretch, inverted), width), 0, 0);
    return canvas;
  }, [picture, ...limits, stretch, inverted]);
  const draw = useCallback(
    (canvas: PlotCanvas) => {
      const { context, toX, toY } = canvas;
      const [left, top] = [toX(-0.5), toY(offset + height - 0.5)];
      const [across, down] = [toX(width - 0.5) - left, toY(offset - 0.5) - top];
      // Averaged when reduced, so that no narrow line drops out; square pixels when enlarged.
      context.imageSmoothingEnabled = Math.min(across / width, down / height) * devicePixelRatio < 1;
      context.imageSmoothingQuality = 'high';
      context.drawImage(bitmap, left, top, across, down);
      if (outlined) drawGeometry(canvas, geometry, editing.regions);
    },
    [bitmap, outlined, geometry, editing.regions],
  );
  const along = ({ x, y }: PlotPoint, region?: Region) =>
    region ? y - (courseOf(geometry, region).drift(x) || 0) : positionAt(geometry, x, y);
  const [x, y] = [Math.round(cursor?.x ?? NaN), Math.round((cursor?.y ?? NaN) - offset)];
  const key = (name: string, color: string) => (
    <li>
      <i style={{ background: color }} />
      {name}
    </li>
  );
  return (
    <>
      <Plot
        {...plot}
        series={NO_SERIES}
        extent={{ x: [-0.5, width - 0.5], y: [offset - 0.5, offset + height - 0.5] }}
        xLabel="x (pixel)"
        yLabel={geometry.slits.length > 0 ? 'y (position along the slit, in raw pixels)' : 'y (pixel)'}
        height="clamp(280px, 50vh, 720px)"
        draw={draw}
        onCursor={setCursor}
        onGrab={(point, perPixel) => (outlined ? dragRegion(editing, point, 5 * perPixel.y, along) : undefined)}
      />
      <div class="spread">
        <p class="read-out">
          {x >= 0 && x < width && y >= 0 && y < height ? (
            <PixelReadOut picture={picture} image={image} x={x} y={y} />
          ) : (
            <span class="muted">Wheel, pinch or + and − to zoom; with Shift the wheel zooms y alone. Drag to pan.</span>
          )}
        </p>
        {outlined && (
          <ul class="plot plot-legend">
            {key('Slit edge', INK.slit)}
            {geometry.traces.length > 0 && key('Trace', INK.trace)}
            {editing.regions.some(({ kind }) => kind !== 'sky') && key('Aperture', INK.aperture)}
            {editing.regions.some(({ kind }) => kind === 'sky') && key('Sky window', INK.sky)}
          </ul>
        )}
      </div>
    </>
  );
}
