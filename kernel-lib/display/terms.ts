// The terms of a minor, as LaTeX.
import type { Id } from "../grid";
import type { Term, Transmittance } from "../papers/paths";
import { latexText } from "./escape";
import { formatNumber } from "../core/format";
import { type Formula, formula } from "./formula";

/** A line holds about this many factors, and a formula this many terms. */
const MOST = { factorsALine: 16, terms: 60 };

export function latexId(id: Id): string {
  return /^(\d+|[a-z])$/.test(String(id)) ? String(id) : latexText(id);
}

export function latexSymbol([from, to]: Transmittance): string {
  return `c_{${latexId(from)},${latexId(to)}}`;
}

/** A term with its sign. Its loops are in brackets, and in red. */
export function latexTerm({ sign, factors, route }: Term): string {
  const symbols = factors.map(latexSymbol);
  const loops = symbols.splice(route.length - 1).join("\\,");
  return `${sign > 0 ? "+" : "-"} ${symbols.join("\\,")}${loops ? `{\\color{crimson}[${loops}]}` : symbols.length > 0 ? "" : "1"}`;
}

/**
 * A sum of terms as a formula, with any loops in red brackets. `name` is LaTeX.
 *
 * @example termsFormula("P(1,4)", expandDeterminant(loadGrid("paper1-figure2"), { sources: [1], sinks: [4] }).terms)
 */
export function termsFormula(name: string, terms: readonly Term[]): Formula {
  const lines: string[] = [];
  let room = 0;
  for (const term of terms.slice(0, MOST.terms)) {
    if (term.factors.length > room || lines.length === 0) [room, lines[lines.length]] = [MOST.factorsALine, ""];
    lines[lines.length - 1] += ` ${latexTerm(term)}`;
    room -= term.factors.length;
  }
  if (terms.length > MOST.terms) lines.push(`+ \\dots \\quad \\text{(${formatNumber(terms.length)} terms in all)}`);
  return formula(`\\begin{aligned} ${name} ={}& ${lines.join(" \\\\ &").replace(/^ \+/, "") || "0"} \\end{aligned}`);
}
