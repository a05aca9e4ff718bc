const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Writes 11 function types, and has a type annotation. Regions with another `variable` share no compiled code. */
export const region = (id, variable = "count") => `// PRESHARP_TEMPLATE
// <% for (let ${variable}: number = 0; ${variable} <= 10; ${variable}++) { %>
// <%   let types = "", parameters = "" %>
// <%   for (let n = 1; n <= ${variable}; n++) { types += "T" + n + ", "; parameters += "a" + n + ": T" + n + ", " } %>
// export type Func${id}_<%= ${variable} %><<%= types %>R> = (<%= parameters.slice(0, -2) %>) => R;
// <% } %>
`;

export const plainLines = (count, id) =>
  times(
    count,
    (line) => `export const value${id}_${line} = (input: number): number => input * ${line} + ${id};\n`,
  ).join("");

/** Files of 100 lines once generated, 100 to a folder, of which each `every`th has a region. */
export const tree = (count, every, variableOf = () => "count") =>
  times(count, (id) => [
    `src/folder${Math.floor(id / 100)}/file${id}.ts`,
    id % every === 0
      ? plainLines(40, id) + region(id, variableOf(id)) + plainLines(41, id + count)
      : plainLines(100, id),
  ]);

/** For each way in which input can grow: the smaller size, and the files at a size. */
export const growing = {
  files: [1000, (size) => tree(size, 1, (id) => `count${id}`)],
  "regions in one file": [1000, (size) => [["a.ts", times(size, (id) => `${region(id, `count${id}`)}\n`).join("")]]],
  "tags in one template": [
    10_000,
    (size) => [
      ["a.ts", `// PRESHARP_TEMPLATE\n${times(size, (id) => `// const a${id} = <%= ${id} as number %>;\n`).join("")}`],
    ],
  ],
  "lines of output": [
    90_000,
    (size) => [
      [
        "a.ts",
        `// PRESHARP_TEMPLATE\n// <% for (let n = 0; n < ${size}; n++) { %>\n// const a<%= n %> = 1;\n// <% } %>\n`,
      ],
    ],
  ],
};
