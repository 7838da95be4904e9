// @ts-check
import { definePlugin } from 'slitworks/plugin';
import { exposureMeter } from './exposure-meter.js';
import { rooftop } from './rooftop.js';

export default definePlugin({ recipes: [exposureMeter], profiles: [rooftop] });
