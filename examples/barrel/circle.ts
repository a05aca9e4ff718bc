export const circleArea = (radius: number): number => Math.PI * radius ** 2;
