import { isUtf8 } from 'node:buffer';
import { accessSync, chmodSync, constants, existsSync, realpathSync, statSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { isMap, isNode, parseDocument, type Node, type YAMLMap } from 'yaml';
import { InputError } from '../../model/errors.js';
import type { Overrides } from '../../parameters/index.js';
import { yamlValue } from '../../parameters/reference.js';
import { fileError, inFile, readInput } from '../input-file.js';
import { writeWhole } from '../output-file.js';
import { MAX_FILE_BYTES, sectionsByNode, type NodeName } from './read.js';
import { BLOCK, parseSections, type ParameterSection } from './sections.js';

const EMPTY_SECTION = ['/**:', `  ${BLOCK}:`];

interface Splice {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

/** A section, with where it and its values stand in the text. */
interface LocatedSection extends ParameterSection {
  readonly name: Node;
  readonly map?: YAMLMap;
  readonly values: ReadonlyMap<string, Node>;
}

const rangeOf = (node: Node): readonly number[] => node.range as number[];
const columnOf = (text: string, offset: number): number => offset - text.lastIndexOf('\n', offset - 1) - 1;

function valuesIn(map: unknown, prefix = ''): [string, Node][] {
  if (!isMap(map)) return [];
  return map.items.flatMap(({ key, value }): [string, Node][] =>
    isMap(value) ? valuesIn(value, `${prefix}${key}.`) : isNode(value) ? [[`${prefix}${key}`, value]] : [],
  );
}

function blocksIn(map: unknown, path: string[] = []): LocatedSection[] {
  if (!isMap(map)) return [];
  return map.items.flatMap(({ key, value }): LocatedSection[] => {
    if (String(key) !== BLOCK) return blocksIn(value, [...path, String(key)]);
    return [
      {
        key: path.join('/'),
        name: key as Node,
        map: isMap(value) ? value : undefined,
        values: new Map(valuesIn(value)),
      },
    ];
  });
}

const written = (value: unknown): string =>
  typeof value === 'string' ? JSON.stringify(value) : yamlValue(value, 'double');

function replacement(text: string, node: Node, value: unknown): Splice[] {
  const [from, to] = rangeOf(node);
  // A list with a line for each item keeps its lines, and so their comments.
  if (text[from] === '-' && 'items' in node && Array.isArray(value) && node.items.length === value.length)
    return node.items.flatMap((item, index) => replacement(text, item as Node, value[index]));
  return [{ from, to, text: written(value) }];
}

function insertion(text: string, { name, map }: LocatedSection, key: string, value: unknown, newline: string): Splice {
  if (map?.flow) {
    const at = rangeOf(map)[0] + 1;
    const gap = /^\s*/.exec(text.slice(at))?.[0];
    return { from: at, to: at, text: `${gap}"${key}": ${written(value)},` };
  }
  const at = rangeOf(name)[1] + text.slice(rangeOf(name)[1]).search(/\r?\n|$/);
  const column = map ? columnOf(text, rangeOf(map.items[0].key as Node)[0]) : columnOf(text, rangeOf(name)[0]) + 2;
  return { from: at, to: at, text: `${newline}${' '.repeat(column)}${key}: ${written(value)}` };
}

const sectionsOf = (text: string): ParameterSection[] =>
  parseSections(text.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n'));

/** Checks that the edit has set these values and changed no others, as it could through a YAML anchor. */
function requireExactEdit(before: string, after: string, values: Overrides, node?: NodeName): void {
  const others = (text: string): unknown =>
    sectionsOf(text).map((section) => [section.key, [...section.values].filter(([name]) => !(name in values))]);
  const reached = sectionsByNode(sectionsOf(after), node).filter((sections) => sections.length > 0);
  const isSet = (sections: ParameterSection[]): boolean =>
    Object.entries(values).every(([name, value]) =>
      isDeepStrictEqual(sections.findLast((section) => section.values.has(name))?.values.get(name), value),
    );
  if (reached.length === 0 || !reached.every(isSet) || !isDeepStrictEqual(others(before), others(after)))
    throw new InputError('its anchors or its layout tie the values to others');
}

/** The text of a parameter file with these values set. Every other byte stays. */
export function withValues(original: string, values: Overrides, node?: NodeName): string {
  const newline = original.includes('\r\n') ? '\r\n' : '\n';
  const head = /(^|\n)$/.test(original) ? original : original + newline;
  const text = sectionsOf(original).length > 0 ? original : head + [...EMPTY_SECTION, ''].join(newline);
  const blocks = blocksIn(parseDocument(text, { schema: 'failsafe', uniqueKeys: false }).contents);
  const reached = sectionsByNode(blocks, node).filter((own) => own.length > 0);
  const splices = Object.entries(values).flatMap(([name, value]) => {
    // A named node's last section is the one that wins, and the least likely to be shared with another robot.
    const targets = reached.map((own) =>
      node ? own[own.length - 1] : (own.findLast((block) => block.values.has(name)) ?? own[0]),
    );
    return [...new Set(targets)].flatMap((block) => {
      const old = block.values.get(name);
      return old ? replacement(text, old, value) : insertion(text, block, name, value, newline);
    });
  });
  const edited = splices
    .toSorted((a, b) => a.from - b.from)
    .reduceRight((result, { from, to, text: part }) => result.slice(0, from) + part + result.slice(to), text);
  requireExactEdit(text, edited, values, node);
  return edited;
}

/** A user's parameter file, which need not exist yet. */
export class EditableFile {
  readonly hasParameters: boolean;

  constructor(readonly path: string) {
    const text = this.read();
    try {
      this.hasParameters = sectionsOf(text).length > 0;
    } catch (error) {
      throw inFile(path, error);
    }
  }

  set(values: Overrides, node?: NodeName): void {
    const { path } = this;
    const text = this.read();
    let edited: string;
    try {
      edited = withValues(text, values, node);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const lines = Object.entries(values).map(([name, value]) => `${name}: ${written(value)}`);
      throw new InputError(`${path} is left as it is: ${error.message}. Set these by hand: ${lines.join('; ')}`);
    }
    if (!existsSync(path)) return writeWhole(path, edited);
    if (edited === text) return;
    // The file is replaced, so follow a symbolic link, keep the mode, and respect a read-only file.
    const [target, { mode }] = [realpathSync(path), statSync(path)];
    try {
      accessSync(target, constants.W_OK);
    } catch (error) {
      throw fileError('write', path, error);
    }
    writeWhole(target, edited);
    chmodSync(target, mode);
  }

  private read(): string {
    if (!existsSync(this.path) || (statSync(this.path).isFile() && statSync(this.path).size === 0)) return '';
    const bytes = Buffer.from(readInput(this.path, MAX_FILE_BYTES));
    if (!isUtf8(bytes)) throw new InputError(`${this.path} is not in UTF-8; save it as UTF-8 to have it written to`);
    return bytes.toString();
  }
}
