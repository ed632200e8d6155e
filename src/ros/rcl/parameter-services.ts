import { messageOf } from '../../model/errors.js';
import { flattenParameters } from '../../parameters/index.js';
import { showValue } from '../../parameters/validate.js';
import type { LiveParameters } from '../live-parameters.js';
import type { RosNode } from './node.js';
import { descriptorOf, listing, valueIn, valueMessage, type ValueMessage } from './parameter-messages.js';

interface Setting {
  readonly name: string;
  readonly value: ValueMessage;
}

/** Serves the six parameter services. rclnodejs's versions refuse an integer for a double, and give no reasons. */
export function serveParameters(node: RosNode, parameters: LiveParameters): void {
  const { declarations } = parameters;
  const publishEvent = node.publisher('rcl_interfaces/ParameterEvent', '/parameter_events', { depth: 1000 });

  function valuesOf(names: readonly string[]): ValueMessage[] {
    const values = flattenParameters(parameters.current);
    return names.map((name) => {
      const declaration = declarations.get(name);
      return declaration ? valueMessage(declaration, values[name]) : { type: 0 };
    });
  }

  function announce(kind: string, names: readonly string[]): void {
    const settings = valuesOf(names).map((value, at) => ({ name: names[at], value }));
    publishEvent({ stamp: node.stamp(), node: node.fullName, [kind]: settings });
  }

  function set(settings: readonly Setting[]): object {
    try {
      const values = new Map(settings.map(({ name, value }) => [name, valueIn(value, declarations.get(name)?.type)]));
      const changed = parameters.set(values);
      for (const name of changed) node.log('info', `${name} is now ${showValue(values.get(name))}`);
      if (changed.length) announce('changed_parameters', changed);
      return { successful: true, reason: '' };
    } catch (error) {
      return { successful: false, reason: messageOf(error) };
    }
  }

  const serve = <Request>(type: string, name: string, answer: (request: Request) => object): void =>
    node.service(`rcl_interfaces/${type}`, `~/${name}`, answer);
  type Names = { names: string[] };
  type SetParametersRequest = { parameters: Setting[] };

  serve('ListParameters', 'list_parameters', ({ prefixes, depth }: { prefixes: string[]; depth: bigint }) => ({
    result: listing([...declarations.keys()], prefixes, Number(depth)),
  }));
  serve('DescribeParameters', 'describe_parameters', ({ names }: Names) => ({
    descriptors: names.map((name) => {
      const declaration = declarations.get(name);
      return declaration ? descriptorOf(name, declaration, parameters.refusal(name)) : { name, type: 0 };
    }),
  }));
  serve('GetParameters', 'get_parameters', ({ names }: Names) => ({ values: valuesOf(names) }));
  serve('GetParameterTypes', 'get_parameter_types', ({ names }: Names) => ({
    types: valuesOf(names).map(({ type }) => type),
  }));
  serve('SetParameters', 'set_parameters', (request: SetParametersRequest) => ({
    results: request.parameters.map((setting) => set([setting])),
  }));
  serve('SetParametersAtomically', 'set_parameters_atomically', (request: SetParametersRequest) => ({
    result: set(request.parameters),
  }));
  announce('new_parameters', [...declarations.keys()]);
}
