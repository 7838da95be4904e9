// Preloaded where no tmpfs can be mounted: writing a file fails while the file named by DISK_FULL_FLAG exists.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { writeFile } = fs.promises;
fs.promises.writeFile = async (...args) => {
  if (!fs.existsSync(process.env.DISK_FULL_FLAG)) return writeFile(...args);
  throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
};
syncBuiltinESMExports();
