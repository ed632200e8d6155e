import { createHash } from 'node:crypto';
import { html, Html } from '../report/html.js';
import { legendOf } from '../report/sections/stage.js';
import { bundled, COLOUR_VARIABLES } from '../report/shell.js';

const tally = (id: string, title: string, action: Html): Html =>
  html`<section id="${id}">
    <h2>${title}</h2>
    <dl class="figures live">
      <div>
        <dt>Flowers</dt>
        <dd class="value flowers">–</dd>
      </div>
      <div>
        <dt>An hour</dt>
        <dd class="value rate">–</dd>
      </div>
    </dl>
    <table class="live">
      <thead>
        <tr>
          <th scope="col">Arm</th>
          <th scope="col">Flowers</th>
          <th scope="col">Failed tries</th>
        </tr>
      </thead>
      <tbody></tbody>
    </table>
    ${action}
  </section>`;

/** The page and its content security policy. It needs no token, so it holds nothing about the robot. */
export function operatorPage(): { page: Uint8Array<ArrayBuffer>; policy: string } {
  const script = bundled('js', 'operator');
  const hash = createHash('sha256').update(script).digest('base64');
  const page = html`<!doctype html>
    <html lang="en" class="daylight" style="${COLOUR_VARIABLES}">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>Picker</title>
        <link rel="icon" href="data:," />
        ${new Html(`<style>${bundled('css', 'operator')}</style>`)}
      </head>
      <body class="is-lost">
        <header id="headline" role="status">
          <h1 id="word">Offline</h1>
          <p id="sentence">The robot has not answered yet.<noscript> This page needs JavaScript.</noscript></p>
          <p id="warning" hidden></p>
        </header>
        <div id="controls">
          <p id="reply" role="alert" hidden></p>
          <p id="question" role="alert" hidden></p>
          <div id="commands"></div>
          <button type="button" id="stop">Stop</button>
          <small>This is no emergency stop. It holds the arms, not the base.</small>
        </div>
        <main>
          <section id="stage" aria-label="The arms and flowers">
            <div id="view" class="live">
              <div id="space"></div>
              <div id="plan"></div>
            </div>
            <p id="flower" role="status"></p>
            <div class="toolbar">
              ${legendOf('to pick')}
              <div>
                <span id="view-controls" hidden
                  ><label><input type="checkbox" id="in-3d" autocomplete="off" />3-D</label></span
                >
                <label><input type="checkbox" data-layer="Obstacles" />Obstacles</label>
                <input type="checkbox" data-layer="Order" hidden />
              </div>
            </div>
          </section>
          <div class="column">
            <div class="tallies column">
              ${tally('station', 'This station', html`<button type="button" id="save" disabled>Save this station</button>`)}
              ${tally('today', 'Today', html`<button type="button" id="open-report" aria-expanded="false">The day's report</button>`)}
            </div>
            <section id="checklist">
              <h2>Checklist</h2>
              <ul></ul>
            </section>
          </div>
          <iframe id="report" title="The day's report" sandbox hidden></iframe>
        </main>
        ${new Html(`<script>${script}</script>`)}
      </body>
    </html>`;
  return {
    page: new TextEncoder().encode(page.source),
    policy: `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'`,
  };
}
