import { monitorEventLoopDelay } from 'node:perf_hooks';
import type { RosNode } from './rcl/node.js';

/** The levels of diagnostic_msgs/DiagnosticStatus. */
const LEVELS = { ok: 0, warn: 1, error: 2 };
const SAMPLE_MS = 2;

export interface DiagnosticEntry {
  readonly subject: string;
  readonly level: keyof typeof LEVELS;
  readonly message: string;
  readonly hardware?: string;
  readonly values: Readonly<Record<string, string | number | boolean>>;
}

/** Publishes what `diagnose` says, and how the process is doing, once a second. Returns a way to do so at once. */
export function publishDiagnostics(node: RosNode, diagnose: () => DiagnosticEntry[]): () => void {
  const publish = node.publisher('diagnostic_msgs/DiagnosticArray', '/diagnostics', { depth: 10 });
  const delays = monitorEventLoopDelay({ resolution: SAMPLE_MS });
  delays.enable();

  function report(): void {
    const values = {
      longest_stall_ms: Math.max(0, delays.max / 1e6 - SAMPLE_MS).toFixed(1),
      memory_mb: Math.round(process.memoryUsage.rss() / 2 ** 20),
    };
    delays.reset();
    const all: DiagnosticEntry[] = [...diagnose(), { subject: 'process', level: 'ok', message: 'running', values }];
    publish({
      header: { stamp: node.stamp() },
      status: all.map(({ subject, level, message, hardware = node.namespace, values }) => ({
        level: LEVELS[level],
        name: `${node.fullName.slice(1)}: ${subject}`,
        message,
        hardware_id: hardware,
        values: Object.entries(values).map(([key, value]) => ({ key, value: String(value) })),
      })),
    });
  }
  node.every(1, report);
  return report;
}
