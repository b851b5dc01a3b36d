// Lists a function's options for Shift+Tab, where TypeScript would show only the name of their type.
import ts from "@tslab/typescript-for-tslab";
import { walk } from "./rewrite";

const LONGEST_TYPE = 100;

/** The fields of a type, or of any member of a union, without those that are kept only for older programs. */
function fieldsOf(type: ts.Type, checker: ts.TypeChecker): ts.Symbol[] {
  const members = (type.isUnion() ? type.types : [type]).map((member) => checker.getApparentType(member));
  const records = members.filter((member) => !member.isClass() && !member.getProperty("length"));
  const fields = records.flatMap((record) => record.getProperties());
  const isCurrent = (field: ts.Symbol): boolean => !field.getJsDocTags().some(({ name }) => name === "deprecated");
  const isFirst = (field: ts.Symbol, i: number): boolean => fields.findIndex(({ name }) => name === field.name) === i;
  return fields.filter((field, i) => isFirst(field, i) && isCurrent(field) && !(field.flags & ts.SymbolFlags.Method));
}

/** The options of the function that is named at a position, each with its type and doc comment. */
export function optionsHelp(file: ts.SourceFile, checker: ts.TypeChecker, position: number): string | undefined {
  let name: ts.Node | undefined;
  walk(file, (node) => {
    if (ts.isIdentifier(node) && node.getStart() <= position && position < node.end) name = node;
  });
  if (!name) return undefined;
  const place = name;
  const type = checker.getTypeAtLocation(place);
  const lines = new Map<string, string>();
  for (const { parameters } of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
    const last = parameters.at(-1);
    for (const field of last ? fieldsOf(checker.getTypeOfSymbolAtLocation(last, place), checker) : []) {
      const fieldType = checker.getTypeOfSymbolAtLocation(field, place);
      const spelt = checker.typeToString(fieldType, undefined, ts.TypeFormatFlags.InTypeAlias);
      const shown = spelt.length <= LONGEST_TYPE ? spelt : checker.typeToString(fieldType);
      const comment = ts.displayPartsToString(field.getDocumentationComment(checker)).replace(/^(?=.)/gm, "      ");
      const heading = `  ${field.name}${field.flags & ts.SymbolFlags.Optional ? "?" : ""}: ${shown}`;
      if (!lines.has(field.name)) lines.set(field.name, comment ? `${heading}\n${comment}` : heading);
    }
  }
  return lines.size > 0 ? ["Options:", ...lines.values()].join("\n") : undefined;
}
