// PRESHARP_TEMPLATE
// <% for (const n of [1, 2, 3]) { %>
// export const square<%= n %> = <%= n * n %>;
// <% } %>
// #region PreSharp Generated
export const square1 = 1;
export const square2 = 4;
export const square3 = 9;
// #endregion PreSharp Generated
