/** Something to fix. An error keeps the arms from moving; a warning costs time or a safeguard. */
export interface SetupProblem {
  readonly level: 'error' | 'warn';
  readonly text: string;
}
