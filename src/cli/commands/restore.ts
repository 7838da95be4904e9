import { defineCommand } from '../command.js';
import { DATA_OPTION, reportObjects } from '../installation.js';

export const restore = defineCommand<{ data: string }>({
  name: 'restore',
  summary: 'Fill an empty installation from a backup, or move one to PostgreSQL and S3',
  arguments: [{ syntax: '<FOLDER>', description: 'What `slitworks backup` wrote.', direction: 'in' }],
  options: [DATA_OPTION],
  keywords: ['recover', 'migrate', 'import'],
  notes: [
    'A backup of either deployment restores into either. Ids, keys and unfinished jobs carry over.',
    'An installation that holds anything is refused. The catalog arrives whole or not at all.',
    'An object that is missing or damaged in the backup is listed, and the exit status is then 1.',
  ],
  example: 'slitworks restore backups/monday --data restored',
  async run([folder], { data }) {
    const { withCatalog } = await import('../../service/admin/with-catalog.js');
    const { readManifest } = await import('../../service/admin/backup-format.js');
    const { restoreBackup } = await import('../../service/admin/restore.js');
    // Before a data folder is made for it.
    await readManifest(folder);
    const report = await withCatalog({ data, migrated: false }, (installation) => restoreBackup(installation, folder));
    return reportObjects(`Restored ${report.rows} rows and ${report.objects} objects`, report);
  },
});
