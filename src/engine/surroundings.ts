/** A child keeps the working directory and the environment that it was started with, so it serves only while these hold. */
export function currentSurroundings(): string {
  return JSON.stringify([process.cwd(), process.env]);
}
