import { defineConfig } from 'vitest/config';

export default defineConfig({ test: { include: ['test/mutation/verifier.suite.ts'], testTimeout: 60_000 } });
