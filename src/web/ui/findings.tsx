import type { JSX } from 'preact';
import type { Access, Finding, Severity } from '../../formats/finding.js';
import { hexAddress, plural } from '../../formats/numbers.js';
import { Icon } from './icon.js';
import { Prose } from './parts.js';

const GRAVEST_FIRST: readonly Severity[] = ['error', 'warning', 'note'];

export const address = (value: number): string => `$${hexAddress(value)}`;

function placeOf({ file, line, frame, pc, address: at }: Partial<Finding & Access>): string {
  return [
    file !== undefined && (line === undefined ? file : `${file}:${line}`),
    frame !== undefined && `frame ${frame}`,
    pc !== undefined && `PC ${address(pc)}`,
    at !== undefined && `at ${address(at)}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

function Item({ finding }: { finding: Finding }): JSX.Element {
  const { severity, code, message, fix, cause } = finding;
  return (
    <li class={`finding ${severity}`}>
      <span role="img" aria-label={severity} title={severity}>
        <Icon name={severity} />
      </span>
      <div>
        <p>
          <Prose text={message} />
        </p>
        {fix && (
          <p class="fix">
            <b>Fix</b> <Prose text={fix} />
          </p>
        )}
        <p class="place">
          <code>{code}</code>
          <span>{placeOf(finding)}</span>
        </p>
        {cause && <p class="place">caused by the write in {placeOf(cause)}</p>}
      </div>
    </li>
  );
}

export function Findings({ findings }: { findings: readonly Finding[] }): JSX.Element | null {
  if (findings.length === 0) return null;
  const ordered = GRAVEST_FIRST.flatMap((wanted) => findings.filter(({ severity }) => severity === wanted));
  return (
    <ul class="findings">
      {ordered.map((finding) => (
        <Item key={findings.indexOf(finding)} finding={finding} />
      ))}
    </ul>
  );
}

/** A count for each severity that there is. */
export function Tally({ findings }: { findings: readonly Finding[] }): JSX.Element {
  return (
    <>
      {GRAVEST_FIRST.map((wanted) => {
        const count = findings.filter(({ severity }) => severity === wanted).length;
        return (
          count > 0 && (
            <span key={wanted} class={`count ${wanted}`}>
              {plural(count, wanted)}
            </span>
          )
        );
      })}
    </>
  );
}
