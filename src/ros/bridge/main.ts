import { resolveParameters, type Parameters } from '../../parameters/index.js';
import { runNode } from '../rcl/run.js';
import { BridgeNode } from './node.js';

/** The demo asks for this, so that made-up flowers never move the real arms of somebody's parameter file. */
const onSimulatedArms = (parameters: Parameters): Parameters =>
  resolveParameters(parameters, Object.fromEntries(parameters.arms.map((name) => [`arm.${name}.port`, 'sim'])));

await runNode('bridge', { simulate: { type: 'boolean' } }, async (node, parameters, { simulate }) => {
  const bridge = new BridgeNode(node, simulate ? onSimulatedArms(parameters) : parameters);
  await bridge.start();
  return (reason) => bridge.close(reason);
});
