import { Documents } from '../../operator/documents.js';
import { servePage } from '../../operator/server.js';
import { runNode } from '../rcl/run.js';
import { RosRobot } from './robot.js';

const OPTIONS = { port: { type: 'string', default: '8470' }, host: { type: 'string' } } as const;

await runNode('operator', OPTIONS, async (node, _, options) => {
  const documents = new Documents((text) => node.logThrottled('warn', text));
  const address = { port: Number(/^\d+$/.exec(options.port as string)?.[0]), host: options.host as string | undefined };
  const { addresses, close } = await servePage(new RosRobot(node, documents), documents, address);
  // Not through the logger, which would publish the token on /rosout and keep it in a file.
  for (const each of addresses) console.log(`The operator's page is at ${each}`);
  return close;
});
