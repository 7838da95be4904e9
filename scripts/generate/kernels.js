// Compiles src/kernels/assembly into a module that embeds the WebAssembly bytes.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { manifest, root } from '../staleness.js';
import { unrollNetworks } from '../unroll-networks.js';

const SOURCES = join(root, 'src/kernels/assembly');
const NETWORKS = join(root, 'src/kernels/sorting-network.ts');
const TARGET = join(root, 'src/kernels/generated/binary.ts');
const MAXIMUM_PAGES = 32768;
const FLAGS = `-O3 --runtime stub --noAssert --enable simd --importMemory --noExportMemory --initialMemory 1 --maximumMemory ${MAXIMUM_PAGES}`;

function digest() {
  const hash = createHash('sha256').update(manifest.devDependencies.assemblyscript);
  const sources = readdirSync(SOURCES)
    .filter((name) => name.endsWith('.ts'))
    .sort()
    .map((name) => join(SOURCES, name));
  const scripts = [fileURLToPath(import.meta.url), join(root, 'scripts/unroll-networks.js')];
  for (const path of [...scripts, NETWORKS, ...sources]) hash.update(readFileSync(path));
  return hash.digest('hex');
}

async function writeNetworks() {
  const { transform } = await import('esbuild');
  const { code } = await transform(readFileSync(NETWORKS, 'utf8'), { loader: 'ts' });
  const { sortingNetwork, UNROLLED_SIZES, MEDIAN_SIZES } = await import(
    `data:text/javascript,${encodeURIComponent(code)}`
  );
  mkdirSync(join(SOURCES, 'generated'), { recursive: true });
  writeFileSync(join(SOURCES, 'generated/networks.ts'), unrollNetworks(UNROLLED_SIZES, MEDIAN_SIZES, sortingNetwork));
}

async function compile() {
  const { default: asc } = await import('assemblyscript/asc');
  let binary = Buffer.alloc(0);
  const entry = relative('.', join(SOURCES, 'index.ts'));
  const { error, stderr } = await asc.main([entry, '--outFile', 'kernels.wasm', ...FLAGS.split(' ')], {
    writeFile: (_name, contents) => void (binary = Buffer.from(contents)),
  });
  if (error) throw new Error(`The kernels do not compile: ${error.message}\n${stderr}`);
  return binary;
}

/** @param {Buffer} binary @returns {number} where the flags of the imported memory's limits are */
function memoryFlagsOffset(binary) {
  const memoryImport = '\x03env\x06memory\x02';
  const found = binary.indexOf(`${memoryImport}\x01`);
  if (found < 0) throw new Error('The kernels do not import their memory.');
  return found + memoryImport.length;
}

const stamp = `// Generated from src/kernels/assembly, ${digest()}\n`;
if (!existsSync(TARGET) || !readFileSync(TARGET, 'utf8').startsWith(stamp)) {
  await writeNetworks();
  const binary = await compile();
  mkdirSync(dirname(TARGET), { recursive: true });
  writeFileSync(
    TARGET,
    `${stamp}export const MAXIMUM_PAGES = ${MAXIMUM_PAGES};
export const MEMORY_FLAGS_OFFSET = ${memoryFlagsOffset(binary)};
export const BINARY_BASE64: string = '${binary.toString('base64')}';
`,
  );
}
