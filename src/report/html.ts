/** Markup that is safe to put in a page as it is. */
export class Html {
  constructor(readonly source: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[];

function sourceOf(content: Content): string {
  if (content instanceof Html) return content.source;
  if (typeof content === 'object') return content.map(sourceOf).join('');
  if (content === false || content === undefined) return '';
  return String(content).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** A template whose values stay text, in elements and in quoted attributes, unless they are Html themselves. */
export const html = (parts: TemplateStringsArray, ...values: Content[]): Html =>
  new Html(parts.map((part, i) => part.replace(/\n\s*/g, '\n') + sourceOf(values[i])).join(''));

/** With no "<" left, nothing in the value can end the element. */
export const jsonElement = (id: string, value: unknown): Html =>
  html`<script type="application/json" id="${id}">
    ${new Html(JSON.stringify(value).replaceAll('<', '\\u003c'))}
  </script>`;
