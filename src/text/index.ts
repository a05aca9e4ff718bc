export { camelCase, constantCase, kebabCase, pascalCase, snakeCase } from "./case.js";
export { literal } from "./data-literal.js";
export { identifier, propertyKey } from "./identifier.js";
export { docComment, quote } from "./literal.js";
export { plural, singular } from "./inflect.js";
export { range } from "./range.js";
