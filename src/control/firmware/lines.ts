const MAX_LENGTH = 1024;

/** Cuts bytes into lines, however they are chunked. Blank lines are dropped, and an endless one is cut into pieces. */
export class LineSplitter {
  private partial = '';

  push(bytes: string): string[] {
    const lines: string[] = [];
    bytes.split(/[\r\n]/).forEach((piece, index) => {
      if (index > 0) {
        lines.push(this.partial);
        this.partial = '';
      }
      this.partial += piece;
      for (; this.partial.length > MAX_LENGTH; this.partial = this.partial.slice(MAX_LENGTH))
        lines.push(this.partial.slice(0, MAX_LENGTH));
    });
    return lines.filter((line) => line !== '');
  }
}

export const isPrintable = (line: string): boolean => /^[ -~]*$/.test(line);

/** A line from the wire as a message may show it. */
export const shown = (line: string): string =>
  `"${line.slice(0, 80).replace(/[^ -~]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`)}"`;
