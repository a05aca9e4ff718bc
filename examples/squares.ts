// PRESHARP_TEMPLATE
// <% for (const n of [1, 2, 3]) { %>
// export const square<%= n %> = <%= n * n %>;
// <% } %>
