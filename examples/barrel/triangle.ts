export const triangleArea = (base: number, height: number): number => (base * height) / 2;
