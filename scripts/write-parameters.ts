// Writes the commented parameter file and the reference tables from the declarations: npm run parameters
import { readFileSync, writeFileSync } from 'node:fs';
import { parameterFileText, withFreshTables } from '../src/parameters/reference.js';

const page = new URL('../docs/parameters.md', import.meta.url);
writeFileSync(page, withFreshTables(readFileSync(page, 'utf8')));
writeFileSync(new URL('../config/picker.yaml', import.meta.url), parameterFileText());
