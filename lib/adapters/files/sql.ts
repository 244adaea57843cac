// The only two ways in which a path, a name or a value enters SQL.

/** SQL ends at a NUL, however it is quoted. */
const quote = (text: string, mark: string): string =>
  mark + text.replaceAll(mark, mark + mark).replaceAll('\0', '\uFFFD') + mark;

export const literal = (text: string): string => quote(text, "'");

export const identifier = (name: string): string => quote(name, '"');

export const escapeGlob = (path: string): string => path.replace(/[[*?]/g, '[$&]');

/** DuckDB reads every path as a glob. */
export const pathLiteral = (path: string): string => literal(escapeGlob(path));
