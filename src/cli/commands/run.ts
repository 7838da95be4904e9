import { defineCommand } from '../command.js';
import { LIMIT_OPTION } from '../limit-option.js';
import { PLUGIN_OPTION } from '../plugin-option.js';
import { FRAME_OPTIONS, type FrameOptions } from '../frame-options.js';

export interface RunOptions extends FrameOptions {
  out: string;
  json?: boolean;
}

export const run = defineCommand<RunOptions>({
  name: 'run',
  summary: 'Run one recipe on a set of frames, as esorex would.',
  arguments: [
    { syntax: '<RECIPE>', direction: 'in', description: 'One of those that "slitworks recipes" lists.' },
    { syntax: '<SOF>', direction: 'in', description: 'A text file with a path and a tag on each line.' },
  ],
  options: [
    { flags: '--out <OUT>', direction: 'out', required: true, description: 'The folder for the products.' },
    ...FRAME_OPTIONS,
    { flags: '--json', description: 'Print the verdict, the quality figures and the products as JSON.' },
    LIMIT_OPTION,
    PLUGIN_OPTION,
  ],
  otherOptions: { flags: '--NAME=VALUE', description: 'A parameter of the recipe: see "slitworks help RECIPE".' },
  keywords: ['esorex', 'SOF', 'set of frames', 'recipe'],
  notes: [
    "A relative path in the SOF is tried in the working folder, then in the SOF's folder. $NAME and ${NAME} stand " +
      'for environment variables.',
  ],
  example: 'slitworks run bias bias.sof --out masters',
  helpOn: async (words) => (words.length > 1 ? (await import('../run-sof.js')).helpOnRecipe(words) : undefined),
  run: async (words, options) => (await import('../run-sof.js')).runSof(words, options),
});
