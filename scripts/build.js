// Builds dist/. With --code-only it leaves out the type declarations and the workbench.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { build } from 'rolldown';
import { bytesPlugin } from './bytes-plugin.js';

const { dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const packages = Object.keys({ ...dependencies, ...optionalDependencies });

rmSync('dist', { recursive: true, force: true });

// Bundled, because a constant inlined across modules is faster in the CPU cores and fewer files start sooner.
await build({
  input: {
    cartwright: 'src/cli/main.ts',
    worker: 'src/cli/worker.ts',
    index: 'src/jobs/index.ts',
    formats: 'src/formats/index.ts',
    devices: 'src/devices/index.ts',
  },
  platform: 'node',
  external: (id) => packages.some((name) => id === name || id.startsWith(`${name}/`)),
  plugins: [bytesPlugin()],
  optimization: { inlineConst: { mode: 'all', pass: 3 } },
  output: { dir: 'dist', format: 'esm', chunkFileNames: '[name]-[hash].js' },
});
chmodSync('dist/cartwright.js', 0o755);

if (!process.argv.includes('--code-only')) {
  const tsc = ['node_modules/typescript/bin/tsc', '-p', 'src', '--noEmit', 'false', '--emitDeclarationOnly'];
  execFileSync(process.execPath, [...tsc, '--declaration', '--outDir', 'dist/types'], { stdio: 'inherit' });
}
