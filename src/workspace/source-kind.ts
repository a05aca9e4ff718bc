/** What a file is to presharp, going by its name. */
export type SourceKind = "regions" | "templateFile" | "partial" | "generator";

export const TEMPLATE_SUFFIX = ".presharp";

export function sourceKind(file: string): SourceKind {
  if (!file.includes(TEMPLATE_SUFFIX)) return "regions";
  const name = file.slice(Math.max(file.lastIndexOf("/"), file.lastIndexOf("\\")) + 1);
  if (/.\.presharp\.ts$/.test(name)) return "generator";
  if (!/.\.presharp$/.test(name)) return "regions";
  return name.startsWith("_") ? "partial" : "templateFile";
}
