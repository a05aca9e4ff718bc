export const squareArea = (side: number): number => side ** 2;
