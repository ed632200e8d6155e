import { printable } from '../model/text.js';

export const warn = (message: string): void => console.error(`warning: ${printable(message)}`);

export const say = (text: string): void => console.log(printable(text));
