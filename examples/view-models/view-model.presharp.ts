import { PreSharp, type XmlElement } from "presharp/template";
import { camelCase, docComment, identifier, pascalCase, quote } from "presharp/text";

const INITIAL_VALUES: Record<string, string> = { string: '""', number: "0", boolean: "false" };

export class ViewModel {
  readonly name: string;
  readonly comment: string;
  readonly properties: { name: string; literal: string; type: string; initial: string }[];

  constructor({ attributes, children }: XmlElement) {
    this.name = identifier(`${pascalCase(attributes.name)}ViewModel`);
    this.comment = docComment(attributes.summary);
    this.properties = children.map(({ attributes: { name: label, type } }) => {
      const name = identifier(camelCase(label));
      const initial = INITIAL_VALUES[type] ?? PreSharp.fail(`"${label}" has the unknown type "${type}".`);
      return { name, literal: quote(name), type, initial };
    });
  }

  write(): void {
    // PRESHARP_TEMPLATE
    // // Generated from views.xml. Do not edit.
    // import { Observable } from "../observable.js";
    //
    // <%= this.comment %>
    // export class <%= this.name %> extends Observable<<%= this.properties.map((p) => p.literal).join(" | ") %>> {
    // <% for (const { name, type, initial } of this.properties) { %>
    //   #<%= name %>: <%= type %> = <%= initial %>;
    // <% } %>
    // <% for (const { name, literal, type } of this.properties) { %>
    //
    //   get <%= name %>(): <%= type %> {
    //     return this.#<%= name %>;
    //   }
    //
    //   set <%= name %>(value: <%= type %>) {
    //     if (Object.is(value, this.#<%= name %>)) return;
    //     this.#<%= name %> = value;
    //     this.notify(<%= literal %>);
    //   }
    // <% } %>
    // }
  }
}
