import { views as adequacy } from "./adequacy";
import { views as cascade } from "./cascade";
import { views as collapse } from "./collapse";
import { views as contingency } from "./contingency";
import { views as dispatch } from "./dispatch";
import { views as elcc } from "./elcc";
import { views as feeders } from "./feeders";
import { views as flow } from "./flow";
import { views as headroom } from "./headroom";
import { views as importance } from "./importance";
import { views as paths } from "./paths";
import { views as reading } from "./reading";
import { views as reliability } from "./reliability";
import { views as scoreboard } from "./scoreboard";
import { views as tearing } from "./tearing";
import { views as whatif } from "./whatif";

const topics = [
  reading,
  paths,
  reliability,
  collapse,
  adequacy,
  elcc,
  tearing,
  flow,
  dispatch,
  contingency,
  cascade,
  importance,
  feeders,
  whatif,
  headroom,
  scoreboard,
];

/** Every study's view, by its name. */
export const VIEWS = new Map(topics.flatMap((views) => Object.entries(views)));
