import type { Parameters } from '../../../parameters/index.js';

/** The values that one iteration of a colony runs on. */
export interface Tuning {
  /** The paper's w1: the share of 1 / distance in the heuristic. */
  readonly localShare: number;
  readonly beta: number;
  readonly rho: number;
}

/** What sets one colony solver apart from the others. */
export interface Variant {
  readonly hasChaoticStart: boolean;
  readonly hasTwoOpt: boolean;
  /** `iteration` counts from 1; `stalls` counts the earlier iterations that found no better tour. */
  tuning(iteration: number, stalls: number): Tuning;
}

/** The paper gives no formulas for its three baselines, so aco, dcaco and iaco are reconstructions. */
export function variantOf(parameters: Parameters): Variant {
  const { 'ltsaco.beta': beta, 'ltsaco.rho': rho, 'ltsaco.iterations': iterations } = parameters;
  const plain: Tuning = { localShare: 1, beta, rho };
  const aco: Variant = { hasChaoticStart: false, hasTwoOpt: false, tuning: () => plain };
  switch (parameters.solver) {
    case 'aco':
      return aco;
    case 'dcaco': {
      const finalBeta = parameters['dcaco.final_beta'];
      const annealed = (iteration: number): number =>
        finalBeta + ((beta - finalBeta) * (1 + Math.cos((Math.PI * (iteration - 1)) / iterations))) / 2;
      return { ...aco, hasChaoticStart: true, tuning: (iteration) => ({ ...plain, beta: annealed(iteration) }) };
    }
    case 'iaco': {
      const least = Math.min(rho, parameters['iaco.min_rho']);
      const adapted = (stalls: number): number => Math.max(least, rho * parameters['iaco.rho_decay'] ** stalls);
      return { ...aco, tuning: (_, stalls) => ({ ...plain, rho: adapted(stalls) }) };
    }
    default: {
      const midpoint = parameters['ltsaco.switch_at'] * iterations;
      const dynamic = (iteration: number): Tuning => ({
        ...plain,
        localShare: 1 / (1 + Math.exp(-parameters['ltsaco.lambda'] * (iteration - midpoint))),
      });
      const tuning = parameters['ltsaco.dynamic_heuristic'] ? dynamic : aco.tuning;
      return { ...aco, hasTwoOpt: parameters['ltsaco.two_opt'], tuning };
    }
  }
}
