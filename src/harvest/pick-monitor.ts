/** One try at a flower, as the tool reported it. A flower's tries are counted from 1, over all passes. */
export interface PickOutcome {
  readonly arm: string;
  readonly attempt: number;
  readonly isPicked: boolean;
}

/** The tries so far, and how many of them failed. */
interface PickTally {
  tries: number;
  failures: number;
}

/** A fault model: the chance that the fault spoils a try, given the usual chance that all earlier tries failed. */
type Fault = (stillThere: number) => number;

/** The size of fault to detect: it spoils this share of the picks that would have worked. */
const SPOILED = 0.45;

const FAULTS: readonly Fault[] = [
  // The tool goes to the wrong place, so a flower that is missed once is missed every time.
  (stillThere) => SPOILED / (SPOILED + (1 - SPOILED) * stillThere),
  // The tool is worn, so each try fails independently.
  () => SPOILED,
];

/** Prior counts for first, second and later tries. Retries fail more often, as they are mostly of tough flowers. */
const PRIORS: readonly PickTally[] = [
  { tries: 8, failures: 2 },
  { tries: 6, failures: 3 },
  { tries: 6, failures: 4 },
];
/** Caps the usual failure rate of first tries, so that a robot that fails from the start raises the alarm too. */
const WORST_USUAL = 0.7;
/** The alarm threshold, as a log likelihood ratio. A test gives at most one false alarm in e^ALARM normal picks. */
const ALARM = 16;

/** Page's CUSUM for one fault, in one arm or in all. The tally counts first tries since the evidence was last 0. */
interface Test extends PickTally {
  readonly arm: string | undefined;
  readonly fault: Fault;
  evidence: number;
}

/**
 * Notices that picks fail far more often than they did, or that one arm's do. First, second and later tries each have
 * their own usual rate, so a tough flower that fails three times counts as the one flower that it is.
 */
export class PickMonitor {
  /** Why the harvest should stop, if it should. It stays until `reset`. */
  problem: string | undefined;
  private readonly usual = PRIORS.map((prior) => ({ ...prior }));
  private readonly tests: Test[];

  constructor(arms: readonly string[]) {
    this.tests = [undefined, ...(arms.length > 1 ? arms : [])].flatMap((arm) =>
      FAULTS.map((fault) => ({ arm, fault, evidence: 0, tries: 0, failures: 0 })),
    );
  }

  add({ arm, attempt, isPicked }: PickOutcome): void {
    if (this.problem) return;
    const failing = this.failureRate(attempt);
    let stillThere = 1;
    for (let earlier = 1; earlier < attempt; earlier++) stillThere *= this.failureRate(earlier);
    const count = (tally: PickTally): void => {
      tally.tries++;
      tally.failures += Number(!isPicked);
    };

    count(this.tallyOf(attempt));
    for (const test of this.tests.filter((each) => (each.arm ?? arm) === arm)) {
      const spoiled = test.fault(stillThere);
      test.evidence += Math.log(isPicked ? 1 - spoiled : (spoiled + (1 - spoiled) * failing) / failing);
      if (attempt === 1) count(test);
      if (test.evidence <= 0) clear(test);
    }
    const strongest = this.tests.reduce((a, b) => (b.evidence > a.evidence ? b : a));
    if (strongest.evidence >= ALARM) this.problem = this.describe(strongest);
  }

  /** For a new start after a stop. The usual rates are kept, so a fault that was not mended stops the harvest again. */
  reset(): void {
    this.problem = undefined;
    this.tests.forEach(clear);
  }

  private tallyOf(attempt: number): PickTally {
    return this.usual[Math.min(attempt, this.usual.length) - 1];
  }

  private failureRate(attempt: number): number {
    const { tries, failures } = this.tallyOf(attempt);
    return Math.min(failures / tries, attempt === 1 ? WORST_USUAL : 1);
  }

  private describe({ arm, tries, failures }: Test): string {
    const [first, prior] = [this.usual[0], PRIORS[0]];
    const others = first.tries - prior.tries - tries;
    const share = Math.round((100 * (first.failures - prior.failures - failures)) / others);
    const counts = `${failures} of the last ${tries} flowers at the first try${others > 0 ? `, against ${share}% of the other ${others}` : ''}`;
    return arm === undefined
      ? `picks fail far too often: ${counts}; check the camera's calibration, and the tools`
      : `the picks of ${arm} fail far too often: ${counts}; check its tool, and home it`;
  }
}

function clear(test: Test): void {
  Object.assign(test, { evidence: 0, tries: 0, failures: 0 });
}
