// Stands in the danfojs bundle for the package `node-fetch`, which Node has built in.
export default fetch;
