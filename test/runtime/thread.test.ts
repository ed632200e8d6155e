import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { Thread } from '../../src/runtime/thread/index.js';
import { addSlice, slicesOf } from '../../src/runtime/thread/slices.js';
import { scratchFolder } from '../formats/scratch.js';

const long = (length, item) => Array.from({ length }, (_, k) => item(k));

describe('slices', () => {
  it('make a whole copy of any value', () => {
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.anything({ maxDepth: 1 }),
        fc.nat(3000).map((length) => long(length, (k) => [k, NaN])),
        fc.array(tie('value'), { maxLength: 3 }),
        fc.dictionary(fc.constantFrom('a', 'field', '__proto__'), tie('value'), { noNullPrototype: true }),
      ),
    }));
    const isCopied = (given) => {
      const copy = [];
      for (const slice of slicesOf([given])) addSlice(copy, structuredClone(slice));
      expect(JSON.stringify(copy)).toBe(JSON.stringify([given]));
    };
    fc.assert(fc.property(value, isCopied), { seed: 1, numRuns: 100 });
  });

  it('are small, wherever the bulk lies', () => {
    const bulk = long(20_000, (k) => [k, k, k]);
    const lengths = [...slicesOf([{ a: [{ b: bulk }], c: { d: { e: bulk } } }])].map(
      (slice) => JSON.stringify(slice).length,
    );
    expect(Math.max(...lengths)).toBeLessThan(JSON.stringify(bulk).length / 10);
  });
});

describe('a Thread', () => {
  const script = join(scratchFolder().folder(), 'jobs.mjs');
  const built = (path) => JSON.stringify(new URL(`../../dist/${path}`, import.meta.url).href);
  const BLOCK = '(ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms)';
  writeFileSync(
    script,
    `import { serve } from ${built('runtime/thread/serve.js')};
     import { InputError } from ${built('model/errors.js')};
     const block = ${BLOCK};
     serve({ block, echo: (input) => input, refuse(text) { throw new InputError(text); }, die: () => process.exit(1) });`,
  );
  const thread = new Thread(pathToFileURL(script));
  afterAll(() => thread.close());

  it('lets the event loop turn while a large input is copied, and keeps inputs apart', async () => {
    let reads = 0;
    const watched = () => ({ get k() { return void reads++; } }); // prettier-ignore
    const inputs = [{ list: long(20_000, watched) }, { list: long(9000, String) }, 'small'];
    const results = Promise.all(inputs.map((input) => thread.run('echo', input)));
    await new Promise(setImmediate);
    expect(reads).toBeLessThan(20_000);
    expect(await results).toEqual(inputs);
  });

  it('moves the buffers that it is told to', async () => {
    const bytes = Uint8Array.of(1, 2, 3);
    expect(await thread.run('echo', { bytes }, [bytes.buffer])).toEqual({ bytes: Uint8Array.of(1, 2, 3) });
    expect(bytes).toHaveLength(0);
  });

  it('keeps an InputError one, and goes on after an input that cannot be copied, or its own death', async () => {
    await expect(thread.run('refuse', 'too far')).rejects.toMatchObject({ name: 'InputError', message: 'too far' });
    await expect(thread.run('echo', [...long(9000, String), () => {}])).rejects.toThrow('could not be cloned');
    expect(await thread.run('echo', [1])).toEqual([1]);
    await expect(thread.run('die', null)).rejects.toThrow('the worker thread died');
    expect(await thread.run('echo', 2)).toBe(2);
  });

  it('keeps the program alive until it has closed, although a job is answered meanwhile', () => {
    const program = `import { Thread } from ${built('runtime/thread/index.js')};
      const thread = new Thread(new URL(${JSON.stringify(pathToFileURL(script))}));
      await thread.run('echo', 1);
      thread.run('block', 50).catch(() => {});
      await new Promise(setImmediate);
      (${BLOCK})(300);
      await thread.close();
      console.log('closed');`;
    expect(execFileSync(process.execPath, ['--input-type=module', '-e', program]).toString()).toBe('closed\n');
  });
});
