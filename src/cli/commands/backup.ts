import { defineCommand } from '../command.js';
import { DATA_OPTION, reportObjects } from '../installation.js';

export const backup = defineCommand<{ data: string }>({
  name: 'backup',
  summary: "Copy the service's catalog, frames and products into a folder",
  arguments: [{ syntax: '<FOLDER>', description: 'A new folder, or an earlier backup to update.', direction: 'out' }],
  options: [DATA_OPTION],
  keywords: ['copy', 'dump', 'snapshot'],
  notes: [
    'It works while the service runs, and holds the catalog as it was at one instant.',
    'Each object is checked against its hash as it is copied. One that is missing or damaged is listed and left out, and the exit status is then 1.',
  ],
  example: 'slitworks backup backups/monday --data archive',
  async run([folder], { data }) {
    const { withCatalog } = await import('../../service/admin/with-catalog.js');
    const { backUp } = await import('../../service/admin/backup.js');
    const report = await withCatalog({ data, create: false }, (installation) => backUp(installation, folder));
    return reportObjects(`Backed up ${report.rows} rows and ${report.objects} objects`, report);
  },
});
