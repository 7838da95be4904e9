import { statSync } from 'node:fs';
import { defineCommand, UsageError } from '../command.js';
import { LIMIT_OPTION } from '../limit-option.js';

export const instrument = defineCommand<{ out?: string }>({
  name: 'instrument',
  summary: 'Infer an instrument profile from raw frames: dispersion axis, amplifiers, overscan, gain and read noise.',
  arguments: [
    { syntax: '<ACTION>', direction: 'in', description: 'What to do: "infer".' },
    { syntax: '<DIR>', direction: 'in', description: 'The raw frames, at any depth. They are only read.' },
  ],
  options: [
    {
      flags: '--out <FILE>',
      direction: 'out',
      description: 'Write the profile to this new file instead of printing it.',
    },
    LIMIT_OPTION,
  ],
  keywords: ['profile', 'detector', 'unknown spectrograph'],
  notes: [
    'The profile is YAML, with the reason for each guess as a comment. Edit it and pass it to reduce with ' +
      '--instrument FILE. Unedited, it gives the products of --instrument generic.',
    'An existing FILE is never overwritten, because it may hold your edits.',
  ],
  example: 'slitworks instrument infer night --out my-spectrograph.yaml',
  async run([action, folder], { out }) {
    if (action !== 'infer') throw new UsageError(`There is no action "${action}". The only one is: infer.`);
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw new UsageError(`${folder} is not a folder.`);
    if (out === '') throw new UsageError('--out needs the name of a file.');
    if (out && statSync(out, { throwIfNoEntry: false }))
      throw new UsageError(`${out} exists. Remove it, or name another.`);
    const { inferFolder } = await import('../infer-folder.js');
    return inferFolder(folder, out);
  },
});
