import { isAlias, isMap, isScalar, isSeq, parseDocument, type Document, type Node, type YAMLMap } from 'yaml';
import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import { showValue } from '../../parameters/validate.js';
import { lineAt } from '../decode-text.js';

/** One `ros__parameters` block. */
export interface ParameterSection {
  /** The node name or pattern above it, with nested namespaces joined and a leading slash. */
  readonly key: string;
  readonly values: ReadonlyMap<string, unknown>;
}

export const BLOCK = 'ros__parameters';
const MAX_ENTRIES = 100_000;
const MAX_DEPTH = 50;

/** An unquoted value, typed as rcl's parser types it. */
function plainValue(text: string): unknown {
  if (/^(y|Y|yes|Yes|YES|true|True|TRUE|on|On|ON)$/.test(text)) return true;
  if (/^(n|N|no|No|NO|false|False|FALSE|off|Off|OFF)$/.test(text)) return false;
  if (/^([+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|0x[\da-f]+)$/i.test(text)) return Number(text);
  return text;
}

// Every scalar stays text until plainValue sees it, and a repeated key is kept, as rcl merges repeated sections.
const parse = (text: string): Document => parseDocument(text, { schema: 'failsafe', uniqueKeys: false });

const resolved = (node: unknown, document: Document): unknown => (isAlias(node) ? node.resolve(document) : node);

function valueOf(given: unknown, document: Document, inList = false): unknown {
  const node = resolved(given, document);
  if (isSeq(node) && !inList) return node.items.map((item) => valueOf(item, document, true));
  if (!isScalar(node)) return String(node ?? '');
  return node.type === 'PLAIN' && !node.tag?.endsWith(':str') ? plainValue(String(node.value)) : node.value;
}

/** The value of a `name:=value`. What is no YAML scalar or list is taken as text. */
export function parseValue(text: string): unknown {
  const document = parse(text);
  const { contents } = document;
  return !document.errors.length && (isScalar(contents) || isSeq(contents)) ? valueOf(contents, document) : text;
}

/** The sections of a ROS parameter file, in file order. */
export function parseSections(text: string): ParameterSection[] {
  const document = parse(text);
  const fault = (offset: number, cause: string): InputError => new InputError(`line ${lineAt(text, offset)}: ${cause}`);
  const oddSpace = /^[^#'"\n]*[^\S \t\n]/m.exec(text);
  if (oddSpace) throw fault(oddSpace.index, 'a no-break or other unusual space, as pasted from a web page; retype it');
  const [error] = document.errors;
  if (error?.code === 'MULTIPLE_DOCS') throw fault(error.pos[0], 'a second YAML document starts; remove the "---"');
  if (error) throw fault(error.pos[0], `not valid YAML: ${error.message.replace(/ at line \d+, column[^]*/, '')}`);

  let budget = MAX_ENTRIES;
  const entriesOf = (map: YAMLMap, depth: number): { name: string; value: unknown; offset: number }[] =>
    map.items.map(({ key, value }) => {
      const offset = (key as Node | null)?.range?.[0] ?? 0;
      if (--budget < 0 || depth > MAX_DEPTH) throw fault(offset, 'too many entries, or an alias that holds itself');
      if (isAlias(value) && !value.resolve(document)) throw fault(offset, `no anchor is named ${quoted(value.source)}`);
      return { name: String(isScalar(key) ? key.value : key), value: resolved(value, document), offset };
    });
  const isEmpty = (node: unknown): boolean => !node || (isScalar(node) && !node.value);

  function collectValues(map: YAMLMap, path: string[], values: Map<string, unknown>): void {
    for (const { name, value: node, offset } of entriesOf(map, path.length)) {
      if (isMap(node)) {
        collectValues(node, [...path, name], values);
        continue;
      }
      const dotted = [...path, name].join('.');
      const value = valueOf(node, document);
      if (values.has(dotted) && showValue(values.get(dotted)) !== showValue(value))
        throw fault(offset, `${dotted} is set twice, to ${showValue(values.get(dotted))} and ${showValue(value)}`);
      values.set(dotted, value);
    }
  }

  // By the key as written. A repeated key adds to its first section, and so does not overrule those in between.
  const sections = new Map<string, ParameterSection>();
  function collectSections(map: YAMLMap, path: string[]): void {
    for (const { name, value, offset } of entriesOf(map, path.length)) {
      if (name === BLOCK) {
        if (path.length === 0) throw fault(offset, `${BLOCK} needs a node name above it; "/**:" names every node`);
        const values = new Map<string, unknown>();
        if (isMap(value)) collectValues(value, [], values);
        else if (!isEmpty(value)) throw fault(offset, `${BLOCK} must hold "name: value" lines`);
        const written = path.join('/');
        const key = `/${written.split('/').filter(Boolean).join('/')}`;
        sections.set(written, { key, values: new Map([...(sections.get(written)?.values ?? []), ...values]) });
      } else if (isMap(value)) collectSections(value, [...path, name]);
      else if (!isEmpty(value))
        throw fault(offset, `${quoted(name)} must be indented under "/**:" and "${BLOCK}:" (two underscores)`);
    }
  }
  if (isMap(document.contents)) collectSections(document.contents, []);
  else if (!isEmpty(document.contents)) throw new InputError(`not a ROS parameter file: it has no "${BLOCK}:"`);
  return [...sections.values()];
}
