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

/** A template that escapes its values, for use in elements and quoted attributes. Html values are not escaped. */
export const html = (parts: TemplateStringsArray, ...values: Content[]): Html =>
  new Html(parts.map((part, i) => part.replace(/\n\s*/g, '\n') + sourceOf(values[i])).join(''));

/** JSON in a script element. Every "<" is escaped, so that nothing in the value can close the element. */
export const jsonElement = (id: string, value: unknown): Html =>
  html`<script type="application/json" id="${id}">
    ${new Html(JSON.stringify(value).replaceAll('<', '\\u003c'))}
  </script>`;
