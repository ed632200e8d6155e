import type { TestProject } from 'vitest/node';
import { builtEnvironment, rosEnvironment, type Environment } from './workspace.js';

declare module 'vitest' {
  export interface ProvidedContext {
    installed: Environment | undefined;
  }
}

export default async function setup(project: TestProject) {
  const ros = rosEnvironment();
  if (!ros) console.log('The ROS test suite was SKIPPED: no ROS 2 is sourced, and there is none under /opt/ros.');
  project.provide('installed', ros && (await builtEnvironment(ros)));
}
