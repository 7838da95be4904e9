import { defineCommand } from '../command.js';
import { DATA_OPTION, reportObjects } from '../installation.js';

export const verify = defineCommand<{ data: string }>({
  name: 'verify',
  summary: 'Check every stored frame and product against its hash',
  arguments: [],
  options: [DATA_OPTION],
  keywords: ['integrity', 'checksum', 'damage'],
  notes: [
    'It works while the service runs. It prints "missing" or "damaged", the key and an id for each bad object, and the exit status is then 1.',
    'Uploading a frame again mends its object.',
  ],
  example: 'slitworks verify --data archive',
  async run(_, { data }) {
    const { withCatalog } = await import('../../service/admin/with-catalog.js');
    const { verifyObjects } = await import('../../service/admin/verify.js');
    const report = await withCatalog({ data, create: false }, verifyObjects);
    return reportObjects(`Checked ${report.objects} objects`, report);
  },
});
