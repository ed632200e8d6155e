import { one } from '../../report/page/dom.js';

/** Strings among the children stay text. */
export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** Unchanged text is left alone, as a screen reader would say it again. An empty element is hidden. */
export function write(selector: string, text: string): void {
  const target = one(selector);
  if (target.textContent !== text) target.textContent = text;
  target.hidden = text === '';
}
