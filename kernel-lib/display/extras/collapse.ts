export { drawDiagram } from "../figures/draw-diagram";
