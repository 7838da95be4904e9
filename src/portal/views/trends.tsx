import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { groupBy } from '../../numeric/group-by.js';
import { client, dataOf, type Schemas } from '../api.js';
import { SearchField, SearchForm } from '../catalog/search.js';
import { Plot, type PlotProps, type PlotWindow } from '../plot/index.js';
import { navigate } from '../router.js';
import type { ViewProps } from '../routes.js';
import { Empty, Loaded, Page, Section, Table, useLoad } from '../ui/index.js';
import { distinct, shown } from '../words.js';

type Point = Schemas['QualityPoint'];

const FIGURES = [
  { name: 'biasLevel', title: 'Bias level', unit: 'adu', needs: 'biases' },
  { name: 'readNoise', title: 'Read noise', unit: 'electrons', needs: 'biases' },
  { name: 'arcRms', title: 'Arc rms', unit: 'pixels', needs: 'an arc' },
  { name: 'resolution', title: 'Resolution', unit: 'λ / Δλ', needs: 'an arc' },
  { name: 'efficiency', title: 'Efficiency', unit: 'electrons per photon', needs: 'a standard star' },
] as const;
const DAY = 86_400;
const MOST_POINTS = 5000;
const CLICK_PIXELS = 12;

async function loadPoints(signal: AbortSignal): Promise<{ points: Point[]; more: boolean }> {
  const points: Point[] = [];
  let cursor: string | undefined;
  do {
    const { items, next } = await dataOf(
      client.GET('/v1/quality', { params: { query: { limit: 1000, cursor } }, signal }),
    );
    points.push(...items);
    cursor = next ?? undefined;
  } while (cursor && points.length < MOST_POINTS);
  return { points, more: cursor !== undefined };
}

const secondsOf = ({ dateObs = '' }: Point) => Date.parse(dateObs.replace(/Z?$/, 'Z')) / 1000;

function Trend({ figure, points }: { figure: (typeof FIGURES)[number]; points: Point[] }): VNode {
  const { title, unit, name, needs } = figure;
  const { marks, series, window } = useMemo(() => {
    const marks = points.flatMap((point) => {
      const y = point.figures[name];
      return y === undefined
        ? []
        : { ...point, x: secondsOf(point), y, label: [point.instrument, point.setup].filter(Boolean).join(': ') };
    });
    const dated = marks.filter(({ x }) => Number.isFinite(x));
    const series = groupBy(dated, ({ label }) => label).map(([label, own]) => ({
      label,
      kind: 'points' as const,
      x: own.map(({ x }) => x),
      y: own.map(({ y }) => y),
    }));
    const [first, last] = [Math.min(...dated.map(({ x }) => x)), Math.max(...dated.map(({ x }) => x))];
    const margin = Math.max(2 * DAY, 0.05 * (last - first));
    return { marks, series, window: { x: [first - margin, last + margin] } as PlotWindow };
  }, [points]);
  const openNearest: PlotProps['onClick'] = (at, _, perPixel) => {
    const distance = ({ x, y }: typeof at) => Math.hypot((x - at.x) / perPixel.x, (y - at.y) / perPixel.y);
    const [nearest] = marks.filter((mark) => distance(mark) < CLICK_PIXELS).sort((a, b) => distance(a) - distance(b));
    if (nearest) navigate(`/products/${nearest.productId}`);
  };
  if (marks.length === 0)
    return (
      <Section title={title}>
        <Empty>This needs a night with {needs}.</Empty>
      </Section>
    );
  return (
    <Section title={title}>
      {series.length > 0 && (
        <Plot
          label={`${title} over nights`}
          yLabel={unit}
          series={series}
          window={window}
          height={200}
          onClick={openNearest}
          time
          legend
        />
      )}
      <details open={series.length === 0}>
        <summary class="muted">As a table</summary>
        <Table label={title} headings={['Night', 'Set-up', `${unit}#`]}>
          {marks.map(({ productId, night, label, y }) => (
            <tr>
              <td>
                <a href={`/products/${productId}`}>{night ?? 'undated'}</a>
              </td>
              <td>{label}</td>
              <td class="number">{shown(y)}</td>
            </tr>
          ))}
        </Table>
      </details>
    </Section>
  );
}

export function Trends({ query }: ViewProps): VNode {
  const state = useLoad(loadPoints, []);
  const instrument = query.get('instrument');
  const chosen = useMemo(
    () => state.data?.points.filter((point) => !instrument || point.instrument === instrument) ?? [],
    [state.data, instrument],
  );
  return (
    <Page title="Trends" subtitle="The quality of the calibrations, night by night. A point opens its product.">
      <Loaded state={state}>
        {({ points, more }) =>
          points.length === 0 ? (
            <Empty>Figures appear once a night has been reduced.</Empty>
          ) : (
            <>
              <SearchForm query={query}>
                <SearchField
                  query={query}
                  name="instrument"
                  label="Instrument"
                  choices={distinct(points.map((point) => point.instrument)).sort()}
                />
              </SearchForm>
              {more && <p class="note">These are the newest {points.length} calibrations.</p>}
              <div class="columns">
                {FIGURES.map((figure) => (
                  <Trend key={figure.name} figure={figure} points={chosen} />
                ))}
              </div>
            </>
          )
        }
      </Loaded>
    </Page>
  );
}
