const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Writes 11 function types, and has a type annotation. Regions with another `variable` share no compiled code. */
export const region = (id, variable = "count") => `// PRESHARP_TEMPLATE
// <% for (let ${variable}: number = 0; ${variable} <= 10; ${variable}++) { %>
// <%   let types = "", parameters = "" %>
// <%   for (let n = 1; n <= ${variable}; n++) { types += "T" + n + ", "; parameters += "a" + n + ": T" + n + ", " } %>
// export type Func${id}_<%= ${variable} %><<%= types %>R> = (<%= parameters.slice(0, -2) %>) => R;
// <% } %>
`;

/** The same output, for cog. */
export const cogRegion = (id) => `// [[[cog
// for count${id} in range(11):
//     numbers = range(1, count${id} + 1)
//     types, parameters = "".join(f"T{n}, " for n in numbers), ", ".join(f"a{n}: T{n}" for n in numbers)
//     cog.outl(f"export type Func${id}_{count${id}}<{types}R> = ({parameters}) => R;")
// ]]]
// [[[end]]]
`;

/** Regions that write one value, and share no compiled code. */
export const writing = (value, imported) => (id) => `// PRESHARP_TEMPLATE
// <% ${imported ? `import ${imported};` : ""} const own${id} = ${value} %>
// export const written = <%= own${id} %>;
`;

/** Each table refers to the one before it and to the first, whose relations so grow with the schema. */
export function schemaOf(size) {
  const table = (_, index) => `create table item_${index} (
    id integer primary key, code varchar(20) not null unique, title text, price numeric(10, 2) default 0,
    weight real, picture blob, created_at datetime not null default current_timestamp,
    previous_id integer references item_${Math.max(index - 1, 0)}, owner_id integer references item_0);\n`;
  return Array.from({ length: size }, table).join("");
}

export const plainLines = (count, id) =>
  times(
    count,
    (line) => `export const value${id}_${line} = (input: number): number => input * ${line} + ${id};\n`,
  ).join("");

/** Files of 100 lines once generated, 100 to a folder, of which each `every`th has a region. */
export const tree = (count, every, regionOf = (id) => region(id)) =>
  times(count, (id) => [
    `src/folder${Math.floor(id / 100)}/file${id}.ts`,
    id % every === 0 ? plainLines(40, id) + regionOf(id) + plainLines(41, id + count) : plainLines(100, id),
  ]);

/** For each way in which input can grow: the smaller size, and the files at a size. */
export const growing = {
  files: [1000, (size) => tree(size, 1, (id) => region(id, `count${id}`))],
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
