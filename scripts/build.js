// Builds dist/. With --code-only it leaves out the type declarations and the workbench.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'rolldown';
import { bytesPlugin } from './bytes-plugin.js';

const { dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const packages = Object.keys({ ...dependencies, ...optionalDependencies });

/** Bundled, because a constant inlined across modules is faster in the CPU cores and fewer files start sooner. */
async function bundle(dir, type, input, ...plugins) {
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
await bundle('dist', 'commonjs', { cartwright: 'src/cli/main.ts', worker: 'src/cli/worker.ts' }, nodeZlib);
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
