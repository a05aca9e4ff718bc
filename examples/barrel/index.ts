// PRESHARP_TEMPLATE
// <% import { quote } from "presharp/text" %>
// <% for (const file of PreSharp.glob(["shapes/*.ts", "!**/*.test.ts"])) { %>
// export * from <%= quote(`./${file.replace(/\.ts$/, ".js")}`) %>;
// <% } %>
// #region PreSharp Generated
export * from "./shapes/circle.js";
export * from "./shapes/square.js";
export * from "./shapes/triangle.js";
// #endregion PreSharp Generated
