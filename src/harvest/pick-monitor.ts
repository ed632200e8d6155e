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

/** Given the usual chance that a flower is still there at this try, the chance that a fault spoils the try. */
type Fault = (stillThere: number) => number;

/** "Far more often": a fault spoils this share of the picks that would have worked. */
const SPOILED = 0.45;

const FAULTS: readonly Fault[] = [
  // The tool goes to the wrong place, so a flower that is missed once is missed every time.
  (stillThere) => SPOILED / (SPOILED + (1 - SPOILED) * stillThere),
  // The tool is worn, and each try has its own luck.
  () => SPOILED,
];

/** What is assumed of first, second and later tries until they have been counted. Retries are mostly of tough flowers. */
const PRIORS: readonly PickTally[] = [
  { tries: 8, failures: 2 },
  { tries: 6, failures: 3 },
  { tries: 6, failures: 4 },
];
/** A greater share of failed first tries never counts as usual, so a robot that fails from the start stops too. */
const WORST_USUAL = 0.7;
/** A log likelihood ratio. A test that is given sound picks reaches it at most once in e to this power of them. */
const ALARM = 16;

/** Page's CUSUM: the evidence for one fault in one arm or in all, and the first tries since it was last nil. */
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
