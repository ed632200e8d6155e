import { runNode } from '../rcl/run.js';
import { PlannerNode } from './node.js';

await runNode('planner', {}, (node, parameters) => new PlannerNode(node, parameters).start());
