import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { parseSpan, setQuery, spanText, useWindowInAddress } from '../plot/address.js';
import type { Span } from '../plot/index.js';
import { type OpenImage, type Picture, type Plane } from './open-image.js';
import { type Editing, PicturePlot } from './picture-plot.js';
import { LIMITS, STRETCHES } from './stretch.js';

const keyIn = <Key extends string>(choices: Record<Key, unknown>, text: string | null): Key => {
  const keys = Object.keys(choices) as Key[];
  return keys.find((key) => key === text) ?? keys[0];
};

interface DisplayProps {
  image: OpenImage;
  plane: Plane;
  pictures: Picture[];
  picture: Picture;
  query: URLSearchParams;
  editing: Editing;
}

export function Display({ image, plane, pictures, picture, query, editing }: DisplayProps): VNode {
  const [rule, stretch] = [keyIn(LIMITS, query.get('limits')), keyIn(STRETCHES, query.get('stretch'))];
  const [inverted, outlines] = [query.get('invert') === '1', query.get('outlines') !== '0'];
  const given = parseSpan(query.get('limits'));
  const automatic = useMemo(() => LIMITS[rule](picture), [picture, rule]);
  const limits: Span = given ?? automatic;
  const setLimit = (end: number, text: string) =>
    setQuery({
      limits: spanText(parseSpan(limits.map((at, k) => (k === end ? text : at)).join())) ?? query.get('limits') ?? '',
    });
  const choice = (label: string, name: string, value: string, options: string[]) => (
    <label>
      {label}
      <select value={value} onChange={({ currentTarget }) => setQuery({ [name]: currentTarget.value })}>
        {options.map((option) => (
          <option value={option}>{option}</option>
        ))}
      </select>
    </label>
  );
  return (
    <>
      <div class="controls">
        {pictures.length > 1 &&
          choice(
            'Extension',
            'hdu',
            picture.name,
            pictures.map(({ name }) => name),
          )}
        {choice('Limits', 'limits', given ? 'by hand' : rule, [...Object.keys(LIMITS), ...(given ? ['by hand'] : [])])}
        {['Low', 'High'].map((label, end) => (
          <label>
            {label}{' '}
            <input
              type="number"
              step="any"
              value={Number(limits[end].toPrecision(5))}
              onChange={({ currentTarget }) => setLimit(end, currentTarget.value)}
            />
          </label>
        ))}
        {choice('Stretch', 'stretch', stretch, Object.keys(STRETCHES))}
        <label>
          <input type="checkbox" checked={inverted} onChange={() => setQuery({ invert: inverted ? '' : '1' })} /> Invert
        </label>
        {!plane.raw && image.geometry.slits.length > 0 && (
          <label>
            <input type="checkbox" checked={outlines} onChange={() => setQuery({ outlines: outlines ? '0' : '' })} />{' '}
            Outlines
          </label>
        )}
      </div>
      <PicturePlot
        {...useWindowInAddress(query)}
        label={`${plane.label}: ${image.name}`}
        picture={picture}
        limits={limits}
        stretch={stretch}
        inverted={inverted}
        image={plane.raw ? undefined : image}
        outlines={outlines}
        editing={editing}
      />
    </>
  );
}
