import { isDeepStrictEqual } from 'node:util';
import { CONTROL } from '../parameters/declarations/control.js';
import { PERCEPTION } from '../parameters/declarations/perception.js';
import { BRIDGE_NODE, PLANNER_NODE } from '../parameters/declarations/ros.js';
import { ROW } from '../parameters/declarations/row.js';
import type { Declaration } from '../parameters/declare.js';
import { declarationsFor, flattenParameters, resolveParameters, type Parameters } from '../parameters/index.js';
import { badParameter } from '../parameters/validate.js';

export type NodeRole = 'planner' | 'bridge';

/** The parameters that only one node reads. The other node refuses to set them, as that would have no effect. */
const OWN_PARAMETERS: Record<NodeRole, object> = {
  planner: { ...PERCEPTION, ...PLANNER_NODE },
  bridge: { ...CONTROL, ...BRIDGE_NODE, ...ROW },
};

/** A running node's parameters. A change is checked on a copy, then swapped in. */
export class LiveParameters {
  readonly declarations: ReadonlyMap<string, Declaration>;
  /** Called with new values before they take effect. It refuses them by throwing. */
  accept: (next: Parameters, changed: readonly string[]) => void = () => {};
  /** Called after new values have taken effect. */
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
    return Object.hasOwn(OWN_PARAMETERS[other], name) ? `is read by the ${other} node; set it there` : undefined;
  }

  /** Takes all of the values or none, and returns the names that changed. */
  set(values: ReadonlyMap<string, unknown>): string[] {
    const before = flattenParameters(this.current);
    for (const [name, value] of values) {
      const refusal = this.refusal(name);
      // Accept an unchanged value: `ros2 param load` sets every parameter in a file, changed or not.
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
