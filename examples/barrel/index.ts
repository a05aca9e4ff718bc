// PRESHARP_TEMPLATE <%= PreSharp.presets.barrel() %>
// #region PreSharp Generated
export * from "./circle.js";
export * from "./square.js";
export * from "./triangle.js";
// #endregion PreSharp Generated
