/** `error`: it will not work as meant. `warning`: it may not. `note`: worth knowing. */
export type Severity = 'error' | 'warning' | 'note';

/** A bus access: when, by which instruction, and where. */
export interface Access {
  readonly frame: number;
  readonly pc: number;
  readonly address: number;
  readonly value?: number;
}

/** Something wrong or notable, placed either in a file or in a run. */
export interface Finding extends Partial<Access> {
  /** Stable, in lower case with hyphens. docs/findings.md has a row for each. */
  readonly code: string;
  readonly severity: Severity;
  readonly message: string;
  readonly fix: string;
  readonly file?: string;
  readonly line?: number;
  readonly track?: number;
  /** The earlier write that led to this access. */
  readonly cause?: Access;
}

/** A file and the rules that read it may both report one fault. */
export function distinctFindings(findings: readonly Finding[]): Finding[] {
  return [
    ...new Map(
      findings.map((finding) => [[finding.code, finding.file, finding.line, finding.message].join(), finding]),
    ).values(),
  ];
}
