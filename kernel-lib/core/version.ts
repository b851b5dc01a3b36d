/** gridbook's version. A test holds it equal to that in package.json, which a browser cannot read. */
export const VERSION = "0.3.0";
