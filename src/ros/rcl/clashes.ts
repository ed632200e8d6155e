import type { RclEndpoint } from './binding.js';

/** A topic that must have one publisher only, since each message replaces the last for its subscribers. */
const SINGLE_VOICE = 'robot_description';
/** What rmw calls a node that it has yet to discover. */
const UNKNOWN = '_NODE_NAME_UNKNOWN_';

export interface TopicUse {
  readonly topic: string;
  /** The type that we publish on the topic. */
  readonly type: string;
  readonly publishers: readonly RclEndpoint[];
  readonly subscriptions: readonly RclEndpoint[];
}

/** How another node's use of a topic that we publish clashes with ours, as Nav2's `plan` does. */
export function clashOn(
  { topic, type, publishers, subscriptions }: TopicUse,
  self: { readonly name: string; readonly namespace: string },
): string | undefined {
  const isOther = ({ node_name: name, node_namespace: namespace }: RclEndpoint): boolean =>
    name !== UNKNOWN && (name !== self.name || namespace !== self.namespace);
  const stranger = [...publishers, ...subscriptions].filter(isOther).find(({ topic_type }) => topic_type !== type);
  if (stranger) return `is our ${type}, but the node ${stranger.node_name} uses it for ${stranger.topic_type}`;
  const rival = topic === SINGLE_VOICE ? publishers.find(isOther) : undefined;
  return rival && `is published by the node ${rival.node_name} too, and each replaces the other's`;
}
