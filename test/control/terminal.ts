import { sleep, type Clock } from '../../src/control/clock.js';
import type { Connection, Port } from '../../src/control/ports/port.js';

const PATIENCE_SECONDS = 60;

/** A person at a serial terminal. It shares no code with the bridge's protocols. */
export class Terminal {
  private heard = '';
  private connection!: Connection;

  private constructor(private readonly clock: Clock) {}

  static async open(port: Port, clock: Clock) {
    const terminal = new Terminal(clock);
    terminal.connection = await port({ data: (bytes) => (terminal.heard += bytes.replaceAll('\r', '')), closed() {} });
    return terminal;
  }

  send(bytes: string) {
    this.connection.write(bytes);
  }

  /** All that is said up to the end of the next match. */
  async hear(form: RegExp) {
    for (const end = this.clock.now() + PATIENCE_SECONDS; this.clock.now() < end; await sleep(this.clock, 0.005)) {
      const match = form.exec(this.heard);
      if (!match) continue;
      const said = this.heard.slice(0, match.index + match[0].length);
      this.heard = this.heard.slice(said.length);
      return said;
    }
    throw new Error(`waited for ${form}, and heard ${JSON.stringify(this.heard)}`);
  }

  ask(line: string) {
    this.send(`${line}\n`);
    return this.hear(/^(ok|error:\d+).*\n/m);
  }

  /** Asks Grbl for reports until one matches, and gives that one. */
  async status(form = /./) {
    for (const end = this.clock.now() + PATIENCE_SECONDS; this.clock.now() < end; await sleep(this.clock, 0.05)) {
      this.send('?');
      const report = (await this.hear(/<.*>\n/)).replace(/^[^]*</, '<');
      if (form.test(report)) return report;
    }
    throw new Error(`no report matched ${form}`);
  }

  reset() {
    this.send('\x18');
    return this.hear(/for help.*\n/);
  }

  close() {
    return this.connection.close();
  }
}
