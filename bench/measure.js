// What the benchmarks share: timing a process, and printing a table.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '..');
export const CLI = join(ROOT, 'dist/cartwright.js');

const PRINT_PEAK = 'data:text/javascript,process.on("exit",()=>console.error("peak "+process.resourceUsage().maxRSS))';

/** Wall time from the start of the process to its end. Status 1 is a check's verdict, and no failure. */
export function timed(cwd, program, ...args) {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, encoding: 'utf8', maxBuffer: 1 << 28 });
  if (status !== 0 && status !== 1)
    throw new Error(`${program} ${args.slice(0, 9).join(' ')} failed: ${error ?? stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, stderr };
}

/** The built command's wall time, and its peak resident memory. */
export function cartwright(cwd, ...args) {
  const result = timed(cwd, process.execPath, '--import', PRINT_PEAK, CLI, ...args);
  return { ...result, peakMB: Math.round((Number(/peak (\d+)/.exec(result.stderr)[1]) * 1024) / 1e6) };
}

/** Runs the measures by turns, so that a busy moment hits them alike, and gives each one's median run. */
export function medians(runs, measures) {
  const names = Object.keys(measures).filter((name) => measures[name]);
  const rounds = Array.from({ length: runs }, () => names.map((name) => measures[name]()));
  const median = (column) => rounds.map((round) => round[column]).sort((a, b) => a.seconds - b.seconds)[runs >> 1];
  return Object.fromEntries(names.map((name, column) => [name, median(column)]));
}

/** A folder that is removed when the process ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'cartwright-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** In Markdown, ready for docs/speed.md. */
export function printTable(title, head, rows) {
  const cells = [head, head.map(() => '---'), ...rows].map((row) => row.map(String));
  const widths = head.map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const lines = cells.map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
  console.log(['', title, '', ...lines].join('\n'));
}
