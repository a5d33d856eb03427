// Builds dist/. With --code-only it leaves out the type declarations and the workbench.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'rolldown';
import { bytesPlugin } from './bytes-plugin.js';
import { licencesPlugins } from './licences-plugin.js';

const { dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const packages = Object.keys({ ...dependencies, ...optionalDependencies });

/** Bundled, because a constant inlined across modules is faster in the CPU cores and fewer files start sooner. */
async function bundle(dir, type, input, { plugins = [], output } = {}) {
  await build({
    input,
    platform: 'node',
    external: (id) => packages.some((name) => id === name || id.startsWith(`${name}/`)),
    plugins: [bytesPlugin(), ...plugins],
    optimization: { inlineConst: { mode: 'all', pass: 3 } },
    output: {
      dir,
      format: type,
      strict: true,
      comments: false,
      entryFileNames: '[name].js',
      chunkFileNames: '[name]-[hash].js',
      ...output,
    },
  });
  writeFileSync(`${dir}/package.json`, `${JSON.stringify({ type })}\n`);
}

const nodeZlib = {
  name: 'node-zlib',
  resolveId: { filter: { id: /\/zlib\.js$/ }, handler: () => resolve('src/cli/zlib.ts') },
};

rmSync('dist', { recursive: true, force: true });

// The command is CommonJS, which Node starts a seventh sooner. The library is ESM, and free of Node.
// Most of its start goes in finding and parsing files, so what `info` needs is one small chunk, commander included.
const licences = licencesPlugins('licences.md');
const START = /src[\\/](formats[\\/](identify|walk|locate)|cli[\\/](batch|exit|settings))\.ts$|[\\/]commander[\\/]/;
await bundle(
  'dist',
  'commonjs',
  { cartwright: 'src/cli/main.ts', worker: 'src/cli/worker.ts' },
  {
    plugins: [nodeZlib, licences.emit],
    output: {
      codeSplitting: { groups: [{ name: 'start', test: START }] },
      minify: { compress: { keepNames: { function: true, class: true } }, mangle: { keepNames: true } },
    },
  },
);
chmodSync('dist/cartwright.js', 0o755);
await bundle('dist/library', 'module', {
  index: 'src/jobs/index.ts',
  formats: 'src/formats/index.ts',
  devices: 'src/devices/index.ts',
});

if (!process.argv.includes('--code-only')) {
  const tsc = ['node_modules/typescript/bin/tsc', '-p', 'src', '--noEmit', 'false', '--emitDeclarationOnly'];
  execFileSync(process.execPath, [...tsc, '--declaration', '--outDir', 'dist/library/types'], { stdio: 'inherit' });
  await (await import('./build-web.js')).buildWorkbench();
}
