/** Escapes control characters, so that text from a file or a file's name cannot drive the terminal. */
export const printable = (text: string): string =>
  text.replace(
    /(?!\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

export const warn = (message: string): void => console.error(`warning: ${printable(message)}`);

export const say = (text: string): void => console.log(printable(text));

/** Text as a shell would take it for one word. */
export const shellWord = (text: string): string =>
  /^[\w./:=@+,-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
