// PRESHARP_TEMPLATE
// <% import { range } from "presharp/text" %>
// <% for (let count = 1; count <= 20; count++) { %>
// <%   const types = range(count + 1).map((index) => `T${index}`) %>
// <%   const steps = range(count).map((index) => `f${index + 1}: Step<T${index}, T${index + 1}>`) %>
// export function pipe<<%= types.join(", ") %>>(value: T0, <%= steps.join(", ") %>): T<%= count %>;
// <% } %>
// #region PreSharp Generated
export function pipe<T0, T1>(value: T0, f1: Step<T0, T1>): T1;
export function pipe<T0, T1, T2>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>): T2;
export function pipe<T0, T1, T2, T3>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>): T3;
export function pipe<T0, T1, T2, T3, T4>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>): T4;
export function pipe<T0, T1, T2, T3, T4, T5>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>): T5;
export function pipe<T0, T1, T2, T3, T4, T5, T6>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>, f6: Step<T5, T6>): T6;
export function pipe<T0, T1, T2, T3, T4, T5, T6, T7>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>, f6: Step<T5, T6>, f7: Step<T6, T7>): T7;
export function pipe<T0, T1, T2, T3, T4, T5, T6, T7, T8>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>, f6: Step<T5, T6>, f7: Step<T6, T7>, f8: Step<T7, T8>): T8;
export function pipe<T0, T1, T2, T3, T4, T5, T6, T7, T8, T9>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>, f6: Step<T5, T6>, f7: Step<T6, T7>, f8: Step<T7, T8>, f9: Step<T8, T9>): T9;
export function pipe<T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>, f6: Step<T5, T6>, f7: Step<T6, T7>, f8: Step<T7, T8>, f9: Step<T8, T9>, f10: Step<T9, T10>): T10;
export function pipe<T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>, f6: Step<T5, T6>, f7: Step<T6, T7>, f8: Step<T7, T8>, f9: Step<T8, T9>, f10: Step<T9, T10>, f11: Step<T10, T11>): T11;
export function pipe<T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11, T12>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>, f6: Step<T5, T6>, f7: Step<T6, T7>, f8: Step<T7, T8>, f9: Step<T8, T9>, f10: Step<T9, T10>, f11: Step<T10, T11>, f12: Step<T11, T12>): T12;
export function pipe<T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11, T12, T13>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>, f6: Step<T5, T6>, f7: Step<T6, T7>, f8: Step<T7, T8>, f9: Step<T8, T9>, f10: Step<T9, T10>, f11: Step<T10, T11>, f12: Step<T11, T12>, f13: Step<T12, T13>): T13;
export function pipe<T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11, T12, T13, T14>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>, f6: Step<T5, T6>, f7: Step<T6, T7>, f8: Step<T7, T8>, f9: Step<T8, T9>, f10: Step<T9, T10>, f11: Step<T10, T11>, f12: Step<T11, T12>, f13: Step<T12, T13>, f14: Step<T13, T14>): T14;
export function pipe<T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11, T12, T13, T14, T15>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>, f6: Step<T5, T6>, f7: Step<T6, T7>, f8: Step<T7, T8>, f9: Step<T8, T9>, f10: Step<T9, T10>, f11: Step<T10, T11>, f12: Step<T11, T12>, f13: Step<T12, T13>, f14: Step<T13, T14>, f15: Step<T14, T15>): T15;
export function pipe<T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11, T12, T13, T14, T15, T16>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>, f6: Step<T5, T6>, f7: Step<T6, T7>, f8: Step<T7, T8>, f9: Step<T8, T9>, f10: Step<T9, T10>, f11: Step<T10, T11>, f12: Step<T11, T12>, f13: Step<T12, T13>, f14: Step<T13, T14>, f15: Step<T14, T15>, f16: Step<T15, T16>): T16;
export function pipe<T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11, T12, T13, T14, T15, T16, T17>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>, f6: Step<T5, T6>, f7: Step<T6, T7>, f8: Step<T7, T8>, f9: Step<T8, T9>, f10: Step<T9, T10>, f11: Step<T10, T11>, f12: Step<T11, T12>, f13: Step<T12, T13>, f14: Step<T13, T14>, f15: Step<T14, T15>, f16: Step<T15, T16>, f17: Step<T16, T17>): T17;
export function pipe<T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11, T12, T13, T14, T15, T16, T17, T18>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>, f6: Step<T5, T6>, f7: Step<T6, T7>, f8: Step<T7, T8>, f9: Step<T8, T9>, f10: Step<T9, T10>, f11: Step<T10, T11>, f12: Step<T11, T12>, f13: Step<T12, T13>, f14: Step<T13, T14>, f15: Step<T14, T15>, f16: Step<T15, T16>, f17: Step<T16, T17>, f18: Step<T17, T18>): T18;
export function pipe<T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11, T12, T13, T14, T15, T16, T17, T18, T19>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>, f6: Step<T5, T6>, f7: Step<T6, T7>, f8: Step<T7, T8>, f9: Step<T8, T9>, f10: Step<T9, T10>, f11: Step<T10, T11>, f12: Step<T11, T12>, f13: Step<T12, T13>, f14: Step<T13, T14>, f15: Step<T14, T15>, f16: Step<T15, T16>, f17: Step<T16, T17>, f18: Step<T17, T18>, f19: Step<T18, T19>): T19;
export function pipe<T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11, T12, T13, T14, T15, T16, T17, T18, T19, T20>(value: T0, f1: Step<T0, T1>, f2: Step<T1, T2>, f3: Step<T2, T3>, f4: Step<T3, T4>, f5: Step<T4, T5>, f6: Step<T5, T6>, f7: Step<T6, T7>, f8: Step<T7, T8>, f9: Step<T8, T9>, f10: Step<T9, T10>, f11: Step<T10, T11>, f12: Step<T11, T12>, f13: Step<T12, T13>, f14: Step<T13, T14>, f15: Step<T14, T15>, f16: Step<T15, T16>, f17: Step<T16, T17>, f18: Step<T17, T18>, f19: Step<T18, T19>, f20: Step<T19, T20>): T20;
// #endregion PreSharp Generated
export function pipe(value: unknown, ...steps: Step<unknown, unknown>[]): unknown {
  return steps.reduce((result, step) => step(result), value);
}

type Step<From, To> = (value: From) => To;

export const shout: string = pipe(
  41,
  (n) => n + 1,
  (n) => `${n}!`,
);
