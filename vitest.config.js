import { defineConfig } from 'vitest/config';
import { bytesPlugin } from './scripts/bytes-plugin.js';

export default defineConfig({
  plugins: [bytesPlugin()],
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/seed.ts'],
    // These only catch hangs; speed is measured in bench/.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
  },
});
