import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

const SUFFIX = '?bytes';

/** Lets `import image from './file.bin?bytes'` give a Uint8Array, alike in the package, the page and the tests. */
export function bytesPlugin() {
  return {
    name: 'bytes',
    enforce: 'pre',
    resolveId: {
      filter: { id: /\?bytes$/ },
      handler: (id, importer) => resolve(dirname(importer), id),
    },
    load: {
      filter: { id: /\?bytes$/ },
      handler(id) {
        const base64 = readFileSync(id.slice(0, -SUFFIX.length)).toString('base64');
        const code = `const text = atob("${base64}");
          const bytes = new Uint8Array(text.length);
          for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
          export default bytes;`;
        return { code, moduleType: 'js' };
      },
    },
  };
}
