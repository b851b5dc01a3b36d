export { termsFormula } from "../terms";
