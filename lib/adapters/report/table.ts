import { type Content, type Html, html } from './html';

/** The first cell of each row is its heading. */
export function table(headings: readonly Content[], rows: readonly Content[][]): Html {
  const row = ([first, ...cells]: Content[]): Html =>
    html`<tr><th scope="row"><div>${first}</div></th>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>\n`;
  return html`<div class="scroll"><table>
<thead><tr>${headings.map((heading) => html`<th scope="col"><div>${heading}</div></th>`)}</tr></thead>
<tbody>${rows.map(row)}</tbody>
</table></div>`;
}
