import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { layers } from './scripts/eslint-layers.js';

/** Each imports only from those before it; docs/architecture.md says what they are for. */
const order =
  'model gcode parameters safety tf formats perception planning control harvest runtime simulation report operator ros cli index.ts'.split(
    ' ',
  );
const barred = { control: ['planning'], cli: ['ros'], 'index.ts': ['ros', 'cli'] };

export default tseslint.config(
  { ignores: ['dist', 'out', 'build', 'install', 'log', 'coverage'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    plugins: { project: { rules: { layers } } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'project/layers': ['error', { order, barred }],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/ros/rcl/**'],
    rules: { 'no-restricted-imports': ['error', { patterns: ['rclnodejs'] }] },
  },
);
