// PRESHARP_TEMPLATE <%= PreSharp.presets.barrel({ include: "shapes/*" }) %>
// #region PreSharp Generated
export * from "./shapes/circle.js";
export * from "./shapes/square.js";
export * from "./shapes/triangle.js";
// #endregion PreSharp Generated
