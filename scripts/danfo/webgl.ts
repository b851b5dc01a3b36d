// Stands in the danfojs bundle for TensorFlow's WebGL back end, which cannot run under Node.
export {};
