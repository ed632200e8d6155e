import { isDeepStrictEqual } from 'node:util';
import { CONTROL } from '../parameters/declarations/control.js';
import { PERCEPTION } from '../parameters/declarations/perception.js';
import { BRIDGE_NODE, PLANNER_NODE } from '../parameters/declarations/ros.js';
import { ROW } from '../parameters/declarations/row.js';
import type { Declaration } from '../parameters/declare.js';
import { declarationsFor, flattenParameters, resolveParameters, type Parameters } from '../parameters/index.js';
import { badParameter } from '../parameters/validate.js';

export type NodeRole = 'planner' | 'bridge';

/** Setting one of these on the other node would seem to work and do nothing, so that node refuses. */
const READ_ONLY_BY: Record<NodeRole, object> = {
  planner: { ...PERCEPTION, ...PLANNER_NODE },
  bridge: { ...CONTROL, ...BRIDGE_NODE, ...ROW },
};

/** A running node's parameters. A change is checked on a copy, then swapped in. */
export class LiveParameters {
  readonly declarations: ReadonlyMap<string, Declaration>;
  /** Is shown new values before they count, and refuses them by throwing. */
  accept: (next: Parameters, changed: readonly string[]) => void = () => {};
  /** Is told once they count. */
  onChange: (changed: readonly string[]) => void = () => {};

  constructor(
    public current: Parameters,
    private readonly role: NodeRole,
  ) {
    this.declarations = declarationsFor(current.arms);
  }

  /** Why this node never changes a parameter, if it does not. */
  refusal(name: string): string | undefined {
    if (this.declarations.get(name)?.fixed) return 'is read once at start; change the parameter file and restart';
    const other = this.role === 'planner' ? 'bridge' : 'planner';
    return Object.hasOwn(READ_ONLY_BY[other], name) ? `is read by the ${other} node; set it there` : undefined;
  }

  /** Takes all of the values or none, and returns the names that changed. */
  set(values: ReadonlyMap<string, unknown>): string[] {
    const before = flattenParameters(this.current);
    for (const [name, value] of values) {
      const refusal = this.refusal(name);
      // `ros2 param load` sets everything in a file, also what it leaves as it is.
      if (refusal && !isDeepStrictEqual(value, before[name])) throw badParameter(name, value, refusal);
    }
    const next = resolveParameters(this.current, Object.fromEntries(values));
    const after = flattenParameters(next);
    const changed = [...values.keys()].filter((name) => !isDeepStrictEqual(after[name], before[name]));
    if (changed.length === 0) return [];
    this.accept(next, changed);
    this.current = next;
    this.onChange(changed);
    return changed;
  }
}
