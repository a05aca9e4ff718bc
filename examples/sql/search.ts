export interface Search {
  genres: string[];
  longerThan?: number;
  newestFirst: boolean;
}

/** Builds a query at run time. Values go into `parameters`, never into the text. */
export function searchTracks(search: Search): { text: string; parameters: (string | number)[] } {
  const parameters: (string | number)[] = [];
  const bind = (value: string | number): string => `$${parameters.push(value)}`;
  let text = "";
  const sql = { write: (piece: string) => (text += piece) };

  // PRESHARP_TEMPLATE_LIBRARY_sql
  // select id, title from tracks
  // where not hidden
  // <% if (search.genres.length > 0) { %>
  //   and genre in (<%= search.genres.map(bind).join(", ") %>)
  // <% } %>
  // <% if (search.longerThan !== undefined) { %>
  //   and seconds > <%= bind(search.longerThan) %>
  // <% } %>
  // order by released <%= search.newestFirst ? "desc" : "asc" %>
  // #region PreSharp Generated
  sql.write("select id, title from tracks\n");
  sql.write("where not hidden\n");
  if (search.genres.length > 0) {
    sql.write("  and genre in (");
    sql.write(String(search.genres.map(bind).join(", ")));
    sql.write(")\n");
  }
  if (search.longerThan !== undefined) {
    sql.write("  and seconds > ");
    sql.write(String(bind(search.longerThan)));
    sql.write("\n");
  }
  sql.write("order by released ");
  sql.write(String(search.newestFirst ? "desc" : "asc"));
  sql.write("\n");
  // #endregion PreSharp Generated

  return { text, parameters };
}
