import { one } from '../../report/page/dom.js';
import type { OperatorCommand } from '../status.js';
import { element, write } from './elements.js';
import { ask, Refusal } from './link.js';

/** What is asked before each command that moves an arm. */
const QUESTIONS: Partial<Record<OperatorCommand, string>> = {
  start: 'The arms will start to pick.',
  resume: 'The arms will move on.',
  recover: 'The arms will lift and go home.',
  home: 'The arms will run to their switches.',
};
/** In milliseconds: how long to wait for a stop to be confirmed, and how long a reply or a question is shown. */
const [STOP_TIMEOUT, REPLY_TIME] = [5000, 15_000];

const labelOf = (command: string): string => command[0].toUpperCase() + command.slice(1);

function button(label: string, className: string, press: () => void): HTMLElement {
  const made = element('button', className, label);
  made.addEventListener('click', press);
  return made;
}

/** The buttons. A question takes the place of the commands and is no dialog, so Stop can always be pressed. */
export class Controls {
  private offered: readonly OperatorCommand[] = [];
  private asked?: OperatorCommand;
  private seen = 0;
  private replyTimer?: number;
  private questionTimer?: number;

  constructor() {
    const stop = one('#stop');
    // Stop on pointerdown, as a thumb that slides makes no click. The click handler is for the keyboard.
    stop.addEventListener('pointerdown', () => this.send('stop'));
    stop.addEventListener('click', ({ detail }) => detail === 0 && this.send('stop'));
    one('#reply').addEventListener('click', () => this.reply(''));
  }

  offer(commands: readonly OperatorCommand[], time = 0): void {
    this.seen = time;
    const offered = commands.filter((command) => command !== 'stop');
    if (String(offered) === String(this.offered)) return;
    this.offered = offered;
    this.draw(offered.find((command) => command === this.asked));
  }

  reply(text: string): void {
    write('#reply', text);
    clearTimeout(this.replyTimer);
    this.replyTimer = setTimeout(() => write('#reply', ''), REPLY_TIME);
  }

  private draw(asked?: OperatorCommand): void {
    this.asked = asked;
    // An open question times out, so that a phone in a pocket cannot confirm it by accident.
    clearTimeout(this.questionTimer);
    if (asked) this.questionTimer = setTimeout(() => this.draw(), REPLY_TIME);
    write('#question', asked ? `${QUESTIONS[asked]} Is everyone clear of them?` : '');
    const offer = (command: OperatorCommand, place: number): HTMLElement =>
      button(labelOf(command), place ? '' : 'first', () =>
        QUESTIONS[command] ? this.draw(command) : this.send(command),
      );
    const yes = (command: OperatorCommand): HTMLElement => {
      const made = button(`Yes, ${command}`, 'first', () => this.send(command));
      // The second tap of a double tap must not answer a question that nobody has read.
      made.setAttribute('disabled', '');
      setTimeout(() => made.removeAttribute('disabled'), 500);
      return made;
    };
    const buttons = asked ? [button('Cancel', '', () => this.draw()), yes(asked)] : this.offered.map(offer);
    one('#commands').replaceChildren(...buttons);
  }

  private send(command: OperatorCommand): void {
    ask(`${command}?seen=${this.seen}`, 'POST', command === 'stop' ? STOP_TIMEOUT : undefined).catch(
      (error: unknown) => {
        const cause = error instanceof Refusal ? error.message : 'the robot did not answer';
        const cure = command === 'stop' ? ' Use the emergency stop.' : '';
        this.reply(`${labelOf(command)} was not confirmed: ${cause}.${cure}`);
      },
    );
    this.reply('');
    this.draw();
  }
}
