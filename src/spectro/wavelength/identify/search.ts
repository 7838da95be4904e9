import type { Arc } from './arc.js';
import { Grower, type Match } from './grower.js';
import type { FeatureTables } from './line-table.js';
import { SearchView } from './search-view.js';
import type { Triplet } from './triplets.js';

export interface SearchLimits {
  /** The lamps whose lines are tried. */
  lamps: readonly string[];
  /** The least and the greatest Angstrom per pixel. */
  dispersions: [number, number];
  /** The wavelength at the middle of the detector, give or take a quarter of its length. */
  center?: number;
  /** The least promise of a seed: the product of its lines' shares, less for mixed emitters and for loose triplets. */
  leastPromise: number;
  /** How many rounds of triplets to try; by default all. */
  rounds?: number;
}

interface Band {
  low: number;
  high: number;
  view: SearchView;
  grower: Grower;
}

interface Lead {
  score: number;
  matches: Match[];
}

/** Dispersions within this factor share one view of the catalog. */
const BAND_RATIO = 1.5;
const KEPT_LEADS = 400;
/** No optical spectrograph covers more in one exposure, in Angstrom. */
const MAX_SPAN = 14_000;

/** Lays triplets of peaks on triplets of strong lines with the same spacing ratio, and grows each. */
export class Search {
  private readonly bands: Band[] = [];
  private leads: Lead[] = [];
  private bar = 0;
  /** How much less likely a seed is for each further emitter in it. */
  private readonly mixing: number;
  /** NaN where it is not known. */
  private readonly center: number;
  private readonly leastPromise: number;

  constructor(
    private readonly arc: Arc,
    tables: FeatureTables,
    limits: SearchLimits,
  ) {
    this.center = limits.center ?? NaN;
    this.leastPromise = limits.leastPromise;
    const lit = tables.emitters.map((emitter) => limits.lamps.includes(emitter.lamp));
    const litCount = lit.filter(Boolean).length;
    this.mixing = 1 / (1 + litCount);
    const least = limits.dispersions[0];
    const range = Math.min(limits.dispersions[1], MAX_SPAN / arc.length) / least;
    const count = Math.ceil(Math.log(range) / Math.log(BAND_RATIO));
    for (let band = 0; band < count; band++) {
      const [low, middle, high] = [0, 0.5, 1].map((part) => least * range ** ((band + part) / count));
      const table = tables.at(middle * arc.fwhm).filter((feature) => lit[feature.emitter]);
      const view = new SearchView(table, lit.length, middle * arc.length);
      this.bands.push({ low, high, view, grower: new Grower(arc, view, litCount) });
    }
  }

  /** The matches of the most promising seeds, best first. Seeds that led to the same solution count once. */
  run(triplets: readonly Triplet[], wanted: number): Match[][] {
    this.leads = [];
    this.bar = 0;
    for (const band of this.bands) for (const triplet of triplets) this.tryTriplet(triplet, band);
    const distinct: Match[][] = [];
    for (const { matches } of this.leads.sort((a, b) => b.score - a.score)) {
      if (distinct.length < wanted && !distinct.some((other) => isMostlyIn(matches, other))) distinct.push(matches);
    }
    return distinct;
  }

  private tryTriplet(triplet: Triplet, { low, high, view, grower }: Band): void {
    const left = this.arc.peaks[triplet.peaks[0]].position;
    const middle = this.arc.peaks[triplet.peaks[1]].position;
    const right = this.arc.peaks[triplet.peaks[2]].position;
    const { seeds, wavelengths, emitters, promise } = view;
    const least = this.leastPromise * Math.sqrt(triplet.slack);
    const { center } = this;
    const lines = new Int32Array(3);
    const { mixing } = this;
    const toCentre = this.arc.domain.centre - middle;
    for (let b = 0; b < seeds.length; b++) {
      const blue = seeds[b];
      const start = wavelengths[blue];
      const reds = view.seedsAbove((2 * least) / promise[blue]);
      const end = start + high * (right - left);
      for (let r = reds.firstFrom(start + low * (right - left)); reds.wavelengths[r] < end; r++) {
        const red = reds.indices[r];
        const needed = least / (promise[blue] * promise[red] * (emitters[blue] !== emitters[red] ? mixing : 1));
        if (needed > 0.5) continue;
        const middles = view.seedsAbove(needed);
        const dispersion = (wavelengths[red] - start) / (right - left);
        const tolerance = 2 * triplet.slack * dispersion;
        for (let sign = -1; sign <= 1; sign += 2) {
          const slope = sign * dispersion;
          const expected = (sign > 0 ? start : wavelengths[red]) + slope * (middle - left);
          const offCentre = expected + slope * toCentre - center;
          if (Math.abs(offCentre) > (dispersion * this.arc.length) / 4) continue;
          for (let m = middles.firstFrom(expected - tolerance); middles.wavelengths[m] < expected + tolerance; m++) {
            const line = middles.indices[m];
            const third = emitters[line] !== emitters[blue] && emitters[line] !== emitters[red];
            if (line <= blue || line >= red || promise[line] * (third ? mixing : 1) < needed) continue;
            lines[1 - sign] = blue;
            lines[1] = line;
            lines[1 + sign] = red;
            const score = grower.grow(triplet, lines, slope) - 2 * ((wavelengths[line] - expected) / tolerance) ** 2;
            if (score > this.bar) this.keep({ score, matches: grower.matches() });
          }
        }
      }
    }
  }

  private keep(lead: Lead): void {
    if (this.leads.push(lead) < 2 * KEPT_LEADS) return;
    this.leads.sort((a, b) => b.score - a.score).length = KEPT_LEADS;
    this.bar = this.leads[KEPT_LEADS - 1].score;
  }
}

/** Whether nearly all of the first matches are among the second. */
export function isMostlyIn(matches: readonly Match[], others: readonly Match[]): boolean {
  const shared = matches.filter(({ peak, feature }) =>
    others.some((other) => other.peak === peak && Math.abs(other.feature.wavelength - feature.wavelength) < 1),
  );
  return shared.length >= 0.85 * matches.length;
}
