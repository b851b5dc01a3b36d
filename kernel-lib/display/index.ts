export { danfo } from "./danfo";
export type { DataFrame } from "./danfo";
export { latexText } from "./escape";
export { barChart, heatmap, lineChart, scatterChart } from "./figures/charts";
export type { ChartOptions, HeatmapOptions } from "./figures/charts";
export { drawGrid } from "./figures/draw-grid";
export type { DrawGridOptions, Highlight } from "./figures/draw-grid";
export { figure, slider } from "./figures/figure";
export type { Figure, SliderOptions } from "./figures/figure";
export { formatNumber } from "./format";
export { formula, latexMatrix, note } from "./formula";
export type { Formula, Note } from "./formula";
export { showProgress } from "./progress";
export { show, tables } from "./render";
export { scoreboard } from "./scoreboard";
export type { Scoreboard } from "./scoreboard";
export { published } from "./scoreboard/published";
export type { ScoreboardEntry, Verdict } from "./scoreboard/verdict";
export { matrixTable, summary, table } from "./table";
export type { ColumnOptions, MatrixTableOptions, Table, TableOptions } from "./table";

// Displays that belong to one study.
export * from "./extras/cascade";
export * from "./extras/collapse";
export * from "./extras/importance";
export * from "./extras/paths";
