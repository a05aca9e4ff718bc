// PRESHARP_TEMPLATE
// <% import { range } from "presharp/text" %>
// <% for (let count = 0; count <= 10; count++) { %>
// <%   const types = range(count).map((index) => `T${index + 1}`) %>
// <%   const parameters = types.map((type, index) => `a${index + 1}: ${type}`) %>
// export type Func<%= count %><<%= [...types, "R"].join(", ") %>> = (<%= parameters.join(", ") %>) => R;
// <% } %>
// #region PreSharp Generated
export type Func0<R> = () => R;
export type Func1<T1, R> = (a1: T1) => R;
export type Func2<T1, T2, R> = (a1: T1, a2: T2) => R;
export type Func3<T1, T2, T3, R> = (a1: T1, a2: T2, a3: T3) => R;
export type Func4<T1, T2, T3, T4, R> = (a1: T1, a2: T2, a3: T3, a4: T4) => R;
export type Func5<T1, T2, T3, T4, T5, R> = (a1: T1, a2: T2, a3: T3, a4: T4, a5: T5) => R;
export type Func6<T1, T2, T3, T4, T5, T6, R> = (a1: T1, a2: T2, a3: T3, a4: T4, a5: T5, a6: T6) => R;
export type Func7<T1, T2, T3, T4, T5, T6, T7, R> = (a1: T1, a2: T2, a3: T3, a4: T4, a5: T5, a6: T6, a7: T7) => R;
export type Func8<T1, T2, T3, T4, T5, T6, T7, T8, R> = (
  a1: T1,
  a2: T2,
  a3: T3,
  a4: T4,
  a5: T5,
  a6: T6,
  a7: T7,
  a8: T8,
) => R;
export type Func9<T1, T2, T3, T4, T5, T6, T7, T8, T9, R> = (
  a1: T1,
  a2: T2,
  a3: T3,
  a4: T4,
  a5: T5,
  a6: T6,
  a7: T7,
  a8: T8,
  a9: T9,
) => R;
export type Func10<T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, R> = (
  a1: T1,
  a2: T2,
  a3: T3,
  a4: T4,
  a5: T5,
  a6: T6,
  a7: T7,
  a8: T8,
  a9: T9,
  a10: T10,
) => R;
// #endregion PreSharp Generated
